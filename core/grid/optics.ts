import type { CameraSettings } from '../camera.ts';
import { type Frame, channelsOf } from '../frame.ts';
import { PITCH_LIMITS } from './calibration-xml.ts';
import type { Calibration } from './calibration.ts';

/** What is known of the camera behind some frames. */
export interface Optics {
  calibration: Calibration | null;
  white: Frame | null;
}

/** The part of the sensor that frames show. */
export type Readout = Pick<CameraSettings, 'region' | 'binning'>;

function cropWhite({ format, samples }: Frame, from: Readout, to: Readout): Frame | null {
  const { width, height } = to.region;
  const [left, top] = [to.region.left - from.region.left, to.region.top - from.region.top];
  const inside =
    left >= 0 && top >= 0 && left + width <= format.width && top + height <= format.height;
  if (from.binning !== to.binning || !inside) return null;
  const channels = channelsOf(format.layout);
  const cropped = new (format.bits > 8 ? Uint16Array : Uint8Array)(width * height * channels);
  for (let y = 0; y < height; y++) {
    const start = ((top + y) * format.width + left) * channels;
    cropped.set(samples.subarray(start, start + width * channels), y * width * channels);
  }
  return { format: { ...format, width, height }, samples: cropped };
}

/** The optics of one readout, for another. A white image that does not cover it is dropped. */
export function reframe({ calibration, white }: Optics, from: Readout, to: Readout): Optics {
  const scale = from.binning / to.binning;
  const move = (at: number, side: 'left' | 'top'): number =>
    (at + from.region[side] + 0.5) * scale - 0.5 - to.region[side];
  const pitch = (calibration?.grid.pitch ?? 0) * scale;
  if (
    !calibration ||
    pitch < PITCH_LIMITS.min ||
    2 * pitch > Math.min(to.region.width, to.region.height) ||
    Math.min(to.region.width, to.region.height) < 64
  ) {
    return { calibration: null, white: null };
  }
  const { origin, rotation } = calibration.grid;
  const grid = { pitch, rotation, origin: { x: move(origin.x, 'left'), y: move(origin.y, 'top') } };
  return {
    calibration: { ...calibration, grid, border: Math.min(calibration.border, pitch / 4) },
    white: white && cropWhite(white, from, to),
  };
}

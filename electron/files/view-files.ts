// Views as the bytes of files.
import { type DepthLook, paintDepth } from '../../core/display/depth-colours.ts';
import { type Look, toneCurve } from '../../core/display/look.ts';
import { type DepthMap, type Frame, type Picture, channelsOf } from '../../core/frame.ts';
import { encodePng } from './images/png.ts';

export function encodePicture(picture: Picture, look: Look, bits: 8 | 16): Uint8Array {
  const { channels } = picture;
  const samples = new (bits === 8 ? Uint8Array : Uint16Array)(picture.samples.length);
  (channels === 3 ? [look.redGain, 1, look.blueGain] : [1]).forEach((gain, c) => {
    const curve = toneCurve(look, gain, 2 ** bits - 1);
    for (let i = c; i < samples.length; i += channels) samples[i] = curve[picture.samples[i]];
  });
  return encodePng({ ...picture, samples });
}

export function encodeDepthColours(depth: DepthMap, look: DepthLook): Uint8Array {
  const rgba = new Uint8ClampedArray(4 * depth.values.length);
  paintDepth(depth, look, rgba);
  return encodePng({ ...depth, channels: 4, samples: new Uint8Array(rgba.buffer) });
}

/** As the vendor's software writes it: 65535 · (1 − 1/v), and 0 where nothing was measured. */
export function encodeVendorDepth({ values, confidence, ...size }: DepthMap): Uint8Array {
  const samples = Uint16Array.from(values, (depth, i) =>
    confidence[i] > 0 ? Math.round(65535 * (1 - 1 / depth)) : 0,
  );
  return encodePng({ ...size, channels: 1, samples });
}

/** The samples as they are. */
export const encodeFrame = ({ format, samples }: Frame): Uint8Array =>
  encodePng({ ...format, channels: channelsOf(format.layout), samples });

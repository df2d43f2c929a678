import { interpolateViridis } from 'd3-scale-chromatic';
import { clamp } from '../coordinates.ts';
import type { DepthRange } from '../depth.ts';
import type { DepthMap } from '../frame.ts';
import type { Rgba } from './look.ts';

export interface DepthLook {
  /** The depths at the two ends of the colour map. */
  range: DepthRange;
  /** Less confident pixels are blanked. At 0 all show. */
  leastConfidence: number;
  /** Whether depth that was filled in is greyed, to tell it from what was measured. */
  dimFilled: boolean;
}

/** A perceptually even map, from far (0) to near (1), as a CSS colour. */
export const depthColour = interpolateViridis;

const STEPS = 256;
const BLANK = [24, 24, 24];

function palette(greyShare: number): Uint32Array {
  const bytes = new Uint8Array(4 * STEPS).fill(255);
  for (let step = 0; step < STEPS; step++) {
    const hex = depthColour(step / (STEPS - 1));
    BLANK.forEach((grey, c) => {
      const value = parseInt(hex.slice(1 + 2 * c, 3 + 2 * c), 16);
      bytes[4 * step + c] = value + (grey - value) * greyShare;
    });
  }
  return new Uint32Array(bytes.buffer);
}

const [MEASURED, FILLED, [HIDDEN]] = [palette(0), palette(0.6), palette(1)];

export function paintDepth({ values, confidence }: DepthMap, look: DepthLook, out: Rgba): void {
  const { min, max } = look.range;
  const scale = (STEPS - 1) / Math.max(max - min, 1e-6);
  const filled = look.dimFilled ? FILLED : MEASURED;
  const pixels = new Uint32Array(out.buffer, out.byteOffset, out.length / 4);
  for (let i = 0; i < pixels.length; i++) {
    const step = clamp((values[i] - min) * scale + 0.5, 0, STEPS - 1) | 0;
    if (confidence[i] < look.leastConfidence || isNaN(values[i])) pixels[i] = HIDDEN;
    else pixels[i] = confidence[i] > 0 ? MEASURED[step] : filled[step];
  }
}

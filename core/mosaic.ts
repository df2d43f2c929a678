import type { BayerOrder, Frame } from './frame.ts';

/** Sensors without a colour filter differ by a percent or so between odd and even lines. */
const LEAST_PATTERN = 0.03;

/**
 * The two Bayer orders that a mono frame looks like, or null if it does not look like a mosaic.
 * The greens can be told by their equal level, but not which of the others is red.
 */
export function suspectedBayerOrders({ format, samples }: Frame): BayerOrder[] | null {
  if (format.layout !== 'mono') return null;
  const { width, height } = format;
  // Over stretches of a row, detail averages out and a colour's pattern does not.
  const stretch = 32;
  let [level, falling, rising] = [0, 0, 0];
  for (let y = 0; y < height - 1; y += 14) {
    for (let left = 0; left + stretch <= width; left += stretch) {
      let [topLeft, topRight, bottomLeft, bottomRight] = [0, 0, 0, 0];
      for (let i = y * width + left; i < y * width + left + stretch; i += 2) {
        topLeft += samples[i];
        topRight += samples[i + 1];
        bottomLeft += samples[i + width];
        bottomRight += samples[i + width + 1];
      }
      level += (topLeft + topRight + bottomLeft + bottomRight) / 4;
      falling += Math.abs(topLeft - bottomRight);
      rising += Math.abs(topRight - bottomLeft);
    }
  }
  if (Math.abs(falling - rising) <= LEAST_PATTERN * level) return null;
  return falling < rising ? ['GBRG', 'GRBG'] : ['RGGB', 'BGGR'];
}

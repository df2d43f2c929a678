// Squares of a frame, turned into something that repeats with the lens grid.
import { type Frame, channelsOf } from '../frame.ts';

/**
 * `brightness` repeats where lenses vignette, as in raw frames and white images. `seams` repeats
 * even in processed frames, where only the jump from one micro image to the next is left.
 */
export type Feature = 'brightness' | 'seams';

export interface Patch {
  left: number;
  top: number;
  size: number;
}

/** `count` x `count` patches at most, spread evenly over the frame. They overlap by half at most. */
export function spreadPatches({ format }: Frame, size: number, count: number): Patch[] {
  const starts = (length: number): number[] => {
    const fitting = Math.min(count, Math.ceil((2 * length) / size) - 1);
    if (fitting === 1) return [(length - size) >> 1];
    return Array.from({ length: fitting }, (_, i) =>
      Math.round((i * (length - size)) / (fitting - 1)),
    );
  };
  return starts(format.height).flatMap((top) =>
    starts(format.width).map((left) => ({ left, top, size })),
  );
}

function readGrey({ format, samples }: Frame, { left, top, size }: Patch): Float64Array {
  const channels = channelsOf(format.layout);
  const grey = new Float64Array(size * size);
  for (let y = 0; y < size; y++) {
    let from = ((top + y) * format.width + left) * channels;
    for (let x = 0; x < size; x++, from += channels) {
      grey[y * size + x] =
        channels === 1 ? samples[from] : samples[from] + samples[from + 1] + samples[from + 2];
    }
  }
  return grey;
}

/** How much steeper the picture is at each pixel than a little further on, where seams are thin. */
function toSeams(grey: Float64Array, size: number): Float64Array {
  const seams = new Float64Array(grey.length);
  const slope = (i: number, step: number): number => Math.abs(grey[i + step] - grey[i - step]);
  // Slopes span two pixels and are compared with ones four away, so a Bayer pattern cancels.
  const ridge = (i: number, step: number): number => {
    const here = slope(i, step);
    const beside = (slope(i - 4 * step, step) + slope(i + 4 * step, step)) / 2;
    return (here - beside) / (here + beside + grey[i] / 16 + 1);
  };
  for (let y = 5; y < size - 5; y++) {
    for (let i = y * size + 5; i < (y + 1) * size - 5; i++) seams[i] = ridge(i, 1) + ridge(i, size);
  }
  return seams;
}

/** The feature, less its mean, under a Hann window whose weights sum to one. */
export function readPatch(frame: Frame, patch: Patch, feature: Feature): Float64Array {
  const { size } = patch;
  const grey = readGrey(frame, patch);
  const values = feature === 'seams' ? toSeams(grey, size) : grey;
  const window = Float64Array.from(
    { length: size },
    (_, i) => (2 * Math.sin((Math.PI * (i + 0.5)) / size) ** 2) / size,
  );
  const weightedMean = (): number => {
    let mean = 0;
    for (let y = 0; y < size; y++) {
      for (let x = 0; x < size; x++) mean += values[y * size + x] * window[x] * window[y];
    }
    return mean;
  };
  if (feature === 'brightness') {
    // In the logarithm, vignetting adds the same pattern to bright and dark parts of the scene.
    const pedestal = weightedMean() / 4 + 0.5;
    for (let i = 0; i < values.length; i++) values[i] = Math.log(values[i] + pedestal);
  }
  const mean = weightedMean();
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) {
      values[y * size + x] = (values[y * size + x] - mean) * window[x] * window[y];
    }
  }
  return values;
}

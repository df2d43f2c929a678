// Statistics of many values, without sorting them all.
import quickselect from 'quickselect';

export interface Moments {
  mean: number;
  deviation: number;
  min: number;
  max: number;
}

/** Of at least one value. */
export function momentsOf(values: Float32Array): Moments {
  // About the first value, so that a small spread is not lost beside a large mean.
  const origin = values[0];
  let sum = 0;
  let squares = 0;
  let min = origin;
  let max = origin;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    sum += value - origin;
    squares += (value - origin) * (value - origin);
    if (value < min) min = value;
    if (value > max) max = value;
  }
  const offset = sum / values.length;
  const deviation = Math.sqrt(Math.max(squares / values.length - offset ** 2, 0));
  return { mean: origin + offset, deviation, min, max };
}

const BINS = 1024;
const counts = new Int32Array(BINS + 1);

/**
 * The values at those shares of the sorted order, exactly; of two equally near, the upper.
 * A histogram finds the few that each lies among.
 */
export function quantilesOf(
  values: Float32Array,
  shares: number[],
  { min, max }: Pick<Moments, 'min' | 'max'> = momentsOf(values),
): number[] {
  if (!(max > min)) return shares.map(() => min);
  const scale = BINS / (max - min);
  counts.fill(0);
  for (let i = 0; i < values.length; i++) counts[((values[i] - min) * scale) | 0]++;
  return shares.map((share) => {
    let rank = Math.round(share * (values.length - 1));
    let bin = 0;
    while (rank >= counts[bin]) rank -= counts[bin++];
    const among: number[] = [];
    for (let i = 0; i < values.length; i++) {
      if ((((values[i] - min) * scale) | 0) === bin) among.push(values[i]);
    }
    quickselect(among, rank);
    return among[rank];
  });
}

export interface Histogram {
  /** The outer ends of the first and last bin. */
  min: number;
  max: number;
  counts: number[];
}

export function histogramOf(values: Float32Array, bins: number): Histogram | null {
  if (values.length === 0) return null;
  const { min, max: largest } = momentsOf(values);
  const max = Math.max(largest, min + 1e-3);
  const filled = new Array<number>(bins).fill(0);
  for (const value of values)
    filled[Math.min(Math.floor(((value - min) / (max - min)) * bins), bins - 1)]++;
  return { min, max, counts: filled };
}

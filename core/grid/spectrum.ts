// A first estimate of pitch and rotation: a hexagonal grid puts a lattice of peaks into the spectrum.
import FFT from 'fft.js';
import type { Frame } from '../frame.ts';
import { PITCH_LIMITS } from './calibration-xml.ts';
import { ROW_SPACING, SIXTH_TURN } from './lens-grid.ts';
import { type Feature, patchReader, spreadPatches } from './patches.ts';
import { HIGHEST_WAVE, SHELLS, type Wave, turnWave } from './waves.ts';

export const SMALLEST_IMAGE = 128;
const LARGEST_PATCH = 512;
/** Fewer cycles in a patch than this drown in the scene's own shading. */
const FEWEST_CYCLES = 4.5;
/** Power counts from this multiple of what is usual at its frequency. */
const PROMINENCE = 2;
/** In bins: the highest harmonic then moves by half a bin. */
const SEARCH_STEP = 1 / 6;

/** Half of each row's spectrum, since the rest mirrors it. Stored by columns of complex numbers. */
function transformRows(values: Float64Array, fft: FFT, columns: Float64Array): void {
  const { size } = fft;
  const row = new Float64Array(2 * size);
  for (let y = 0; y < size; y++) {
    fft.realTransform(row, values.subarray(y * size, (y + 1) * size));
    for (let x = 0; x < size; x += 2) {
      columns[x * size + 2 * y] = row[x];
      columns[x * size + 2 * y + 1] = row[x + 1];
    }
  }
}

/** Summed over some patches, column by column, for the frequencies with x of 0 or more. */
function readPower(frame: Frame, feature: Feature, size: number): Float64Array {
  const power = new Float64Array((size * size) / 2);
  const fft = new FFT(size);
  const read = patchReader(frame, feature, size);
  const columns = new Float64Array(size * size);
  const column = new Float64Array(2 * size);
  for (const patch of spreadPatches(frame, size, 3)) {
    transformRows(read(patch), fft, columns);
    for (let x = 0; x < size / 2; x++) {
      fft.transform(column, columns.subarray(2 * x * size, 2 * (x + 1) * size));
      for (let y = 0; y < size; y++) {
        power[x * size + y] += column[2 * y] ** 2 + column[2 * y + 1] ** 2;
      }
    }
  }
  return power;
}

/** The amplitude by which each bin stands out. Positions are cycles per patch. */
function readPeaks(frame: Frame, feature: Feature, size: number): (x: number, y: number) => number {
  const values = readPower(frame, feature, size);
  const index = (x: number, y: number): number =>
    x < 0 ? index(-x, -y) : x * size + (y & (size - 1));

  const highest = Math.floor(HIGHEST_WAVE * size);
  const medians = Array.from({ length: highest + 1 }, (_, radius) => {
    const ring = Float64Array.from({ length: 64 }, (_, i) => {
      const { x, y } = turnWave({ x: radius, y: 0 }, (i * Math.PI) / 64);
      return values[index(Math.round(x), Math.round(y))];
    });
    return ring.sort()[32];
  });
  for (let x = 0; x < size / 2; x++) {
    for (let y = -size / 2; y < size / 2; y++) {
      const usual = medians.at(Math.round(Math.sqrt(x * x + y * y))) ?? Infinity;
      values[index(x, y)] = Math.sqrt(Math.max(values[index(x, y)] - PROMINENCE * usual, 0));
    }
  }
  return (x, y) => {
    const column = Math.floor(x);
    const row = Math.floor(y);
    const right = x - column;
    const down = y - row;
    return (
      (values[index(column, row)] * (1 - right) + values[index(column + 1, row)] * right) *
        (1 - down) +
      (values[index(column, row + 1)] * (1 - right) + values[index(column + 1, row + 1)] * right) *
        down
    );
  };
}

/**
 * One of the grid's three fundamental waves, or null if nothing in the frame repeats that way.
 * Each lens repeats the scene, which puts false peaks beside the true ones; but only the true ones
 * lie on a lattice, so all harmonics are tried together.
 */
export function findFundamental(frame: Frame, feature: Feature): Wave | null {
  const shorter = Math.min(frame.format.width, frame.format.height);
  const size = Math.min(LARGEST_PATCH, 2 ** Math.floor(Math.log2(shorter)));
  const peakAt = readPeaks(frame, feature, size);
  const teeth = SHELLS.map((shell) =>
    shell.map(({ angle, scale }) => turnWave({ x: 1, y: 0 }, angle, scale)),
  );
  const strengthAt = (x: number, y: number): number => {
    let total = 0;
    for (const shell of teeth) {
      let product = 1;
      for (let i = 0; i < 3 && product > 0; i++) {
        product *= peakAt(x * shell[i].x - y * shell[i].y, x * shell[i].y + y * shell[i].x);
      }
      // The three lens types repeat too, at a lower frequency that has the grid's as its harmonic.
      if (product > 0) total += Math.cbrt(product) * (shell === teeth[0] ? 2 : 1);
    }
    return total;
  };

  const lowest = Math.max(FEWEST_CYCLES, size / (ROW_SPACING * PITCH_LIMITS.max));
  let best: Wave | null = null;
  let bestStrength = 0;
  for (
    let radius = lowest;
    radius < size / (ROW_SPACING * PITCH_LIMITS.min);
    radius += SEARCH_STEP
  ) {
    for (let angle = 0; angle < SIXTH_TURN; angle += SEARCH_STEP / radius) {
      const wave = { x: radius * Math.cos(angle), y: radius * Math.sin(angle) };
      const strength = strengthAt(wave.x, wave.y);
      if (strength > bestStrength) [best, bestStrength] = [wave, strength];
    }
  }
  return best && turnWave(best, 0, 1 / size);
}

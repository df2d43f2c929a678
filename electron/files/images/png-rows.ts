// From a PNG's unpacked rows to its samples. Each row starts with a byte that names its filter.
import type { Size } from '../../../core/frame.ts';

export interface RowFormat extends Size {
  /** Bits of a sample. */
  depth: number;
  channels: number;
  interlaced: boolean;
}

/** Left, top, and the steps across and down, of each pass. */
const ONE_PASS = [[0, 0, 1, 1]];
const INTERLACED = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

type Pass = Record<'left' | 'top' | 'across' | 'down' | 'columns' | 'rows' | 'rowBytes', number>;

function passesOf({ width, height, depth, channels, interlaced }: RowFormat): Pass[] {
  return (interlaced ? INTERLACED : ONE_PASS)
    .map(([left, top, across, down]) => {
      const [columns, rows] = [
        Math.ceil((width - left) / across),
        Math.ceil((height - top) / down),
      ];
      const rowBytes = Math.ceil((columns * channels * depth) / 8);
      return { left, top, across, down, columns, rows, rowBytes };
    })
    .filter(({ columns }) => columns > 0);
}

export const filteredBytesOf = (format: RowFormat): number =>
  passesOf(format).reduce((sum, { rows, rowBytes }) => sum + (1 + rowBytes) * rows, 0);

/** Whichever neighbour is nearest to the plane through all three. */
function paeth(left: number, above: number, corner: number): number {
  const toLeft = Math.abs(above - corner);
  const toAbove = Math.abs(left - corner);
  const toCorner = Math.abs(left + above - 2 * corner);
  return toLeft <= toAbove && toLeft <= toCorner ? left : toAbove <= toCorner ? above : corner;
}

/** In place. `step` is the bytes of a pixel; what lies left of the row counts as zero. */
function unfilter(filter: number, row: Uint8Array, above: Uint8Array, step: number): void {
  const { length } = row;
  if (filter === 1) {
    for (let i = step; i < length; i++) row[i] += row[i - step];
  } else if (filter === 2) {
    for (let i = 0; i < length; i++) row[i] += above[i];
  } else if (filter === 3) {
    for (let i = 0; i < length; i++) row[i] += ((i < step ? 0 : row[i - step]) + above[i]) >> 1;
  } else if (filter === 4) {
    for (let i = 0; i < length; i++)
      row[i] += i < step ? above[i] : paeth(row[i - step], above[i], above[i - step]);
  } else if (filter !== 0) throw new Error('unknown filter');
}

function sampleOf(row: Uint8Array, index: number, depth: number): number {
  if (depth === 16) return (row[2 * index] << 8) | row[2 * index + 1];
  const bit = index * depth;
  return (row[bit >> 3] >> (8 - depth - (bit & 7))) & ((1 << depth) - 1);
}

/** Overwrites `filtered`. Samples of fewer than 8 bits get a byte each. */
export function samplesOfRows(filtered: Uint8Array, format: RowFormat): Uint8Array | Uint16Array {
  const { width, height, depth, channels } = format;
  const samples = new (depth === 16 ? Uint16Array : Uint8Array)(width * height * channels);
  let at = 0;
  for (const { left, top, across, down, columns, rows, rowBytes } of passesOf(format)) {
    let above: Uint8Array = new Uint8Array(rowBytes);
    for (let y = 0; y < rows; y++, at += 1 + rowBytes) {
      const row = new Uint8Array(filtered.buffer, filtered.byteOffset + at + 1, rowBytes);
      unfilter(filtered[at], row, above, Math.ceil((channels * depth) / 8));
      above = row;
      const start = ((top + y * down) * width + left) * channels;
      if (depth === 8 && across === 1) samples.set(row, start);
      else {
        for (let x = 0; x < columns; x++) {
          for (let c = 0; c < channels; c++)
            samples[start + x * across * channels + c] = sampleOf(row, x * channels + c, depth);
        }
      }
    }
  }
  return samples;
}

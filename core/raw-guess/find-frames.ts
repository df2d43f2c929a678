// Where frames begin and end, once the length of a row is known: inside a frame each row is like
// the next, and each column like the next, and at its edges neither is.
import type { Rows } from './guess-rows.ts';
import { type Bytes, correlation, detailOf, groupOf, groupStart } from './signal.ts';

export interface FoundFrame {
  offset: number;
  height: number;
  /** Samples at the end of each row that never change. */
  paddingSamples: number;
}

const FEWEST_ROWS = 48;
const MOST_ROWS = 32768;
/** Headers and gaps are searched through for at most this long. */
const LONGEST_GAP = 256 * 2 ** 20;

export class FrameFinder {
  readonly rowBytes: number;
  readonly #bytes: Bytes;
  readonly #rows: Rows;

  constructor(bytes: Bytes, rows: Rows) {
    this.#bytes = bytes;
    this.#rows = rows;
    const group = groupOf(rows.coding);
    this.rowBytes = (rows.rowSamples / group.samples) * group.bytes;
  }

  /** The first frame that begins at or after an offset. */
  next(from: number): FoundFrame | null {
    const end = Math.min(this.#bytes.size, from + LONGEST_GAP) - FEWEST_ROWS * this.rowBytes;
    for (let at = from; at < end; at += 8 * this.rowBytes) {
      const inside = groupStart(this.#bytes, at, this.#rows.coding).offset;
      const run = this.#alikeRows(inside, 1, 400);
      if (run < FEWEST_ROWS) continue;
      const { column, paddingSamples } = this.#findRowStart(inside, run - 2);
      const group = groupOf(this.#rows.coding);
      const rowStart = inside + (column / group.samples) * group.bytes;
      const above = this.#alikeRows(
        rowStart - this.rowBytes,
        -1,
        Math.floor((rowStart - from) / this.rowBytes),
      );
      const height = above + 1 + this.#alikeRows(rowStart, 1, MOST_ROWS);
      return { offset: rowStart - above * this.rowBytes, height, paddingSamples };
    }
    return null;
  }

  /** How many rows in a row, walking up or down from an offset, are like the one below them. */
  #alikeRows(offset: number, direction: number, most: number): number {
    const { coding, rowSamples, channels, likeness } = this.#rows;
    let usual = likeness;
    for (let count = 0; count < most; count++) {
      const samples = this.#bytes.samples(
        offset + direction * count * this.rowBytes,
        coding,
        2 * rowSamples,
      );
      if (samples.length < 2 * rowSamples) return count;
      const detail = detailOf(samples, channels === 3 ? 3 : 2);
      const alike = correlation(detail, 0, rowSamples, detail.length - rowSamples);
      if (alike < 0.3 * usual) return count;
      usual = Math.min(likeness, 0.9 * usual + 0.1 * alike);
    }
    return most;
  }

  #findRowStart(offset: number, rows: number): { column: number; paddingSamples: number } {
    const { coding, rowSamples, channels } = this.#rows;
    const samples = this.#bytes.samples(offset, coding, (rows + 1) * rowSamples);
    const flat = (column: number): boolean => {
      for (let y = 1; y < rows; y++)
        if (samples[y * rowSamples + column] !== samples[column]) return false;
      return true;
    };
    const flats = Array.from({ length: rowSamples }, (_, column) => flat(column));
    const afterPadding = flats.findIndex((isFlat, column) => !isFlat && flats.at(column - 1));
    if (afterPadding >= 0)
      return { column: afterPadding, paddingSamples: flats.filter(Boolean).length };

    // How badly the samples on either side of a cut continue each other, against how each side
    // continues itself. The second part allows for lens rims, which are steep in every row.
    const lag = channels === 3 ? 3 : 2;
    const steps = Float64Array.from({ length: rowSamples }, (_, column) => {
      let sum = 0;
      for (let at = rowSamples + column; at < (rows - 1) * rowSamples; at += rowSamples) {
        sum += Math.abs(samples[at] - samples[at - lag]);
      }
      return sum;
    });
    const stepAt = (column: number): number => steps[(column + rowSamples) % rowSamples];
    let best = { column: 0, score: -Infinity };
    for (let column = 0; column < rowSamples; column += groupOf(coding).samples) {
      let across = Infinity;
      for (let k = 0; k < lag; k++) across = Math.min(across, stepAt(column + k));
      const score = across - Math.max(stepAt(column - 1), stepAt(column + lag));
      if (score > best.score) best = { column, score };
    }
    return { column: best.column, paddingSamples: 0 };
  }
}

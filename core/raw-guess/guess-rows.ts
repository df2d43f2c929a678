// How samples are coded and how long a row is, from a stretch of a file that lies inside a frame.
import { findGrid } from '../grid/find-grid.ts';
import {
  type Bytes,
  type Coding,
  correlation,
  detailOf,
  groupOf,
  groupStart,
  roughness,
} from './signal.ts';

export interface Rows {
  coding: Coding;
  channels: 1 | 3;
  /** From one row to the next, with any padding. */
  rowSamples: number;
  /** How alike neighbouring rows are. */
  likeness: number;
  showsLenses: boolean;
}

const CODINGS: Coding[] = [
  { bits: 8, packing: 'none' },
  { bits: 16, packing: 'none' },
  { bits: 12, packing: 'gige' },
  { bits: 12, packing: 'bit-stream' },
  { bits: 10, packing: 'bit-stream' },
];
const ROW_LIMITS = { min: 128, max: 32768 };
const PLACES = 24;
/** Above this, samples are noise or text rather than a picture. */
const ROUGHEST = 0.8;

interface Place {
  offset: number;
  coding: Coding;
  channels: 1 | 3;
}

/** A wrong coding mixes high and low bits, so the right one gives the smoothest samples. */
function judgePlace(bytes: Bytes, offset: number): Place | null {
  const plain = bytes.samples(offset, CODINGS[0], 8192);
  const [one, two, three] = [1, 2, 3].map((lag) => roughness(plain, lag));
  const channelsAreSmooth = [0, 1, 2].every(
    (c) =>
      roughness(
        plain.filter((_, i) => i % 3 === c),
        1,
      ) < ROUGHEST,
  );
  if (three < Math.min(one, two) && channelsAreSmooth)
    return { offset, coding: CODINGS[0], channels: 3 };
  const best = CODINGS.map((coding) => ({ coding, ...groupStart(bytes, offset, coding) })).reduce(
    (a, b) => (b.roughness < a.roughness ? b : a),
  );
  return best.roughness < ROUGHEST ? { ...best, channels: 1 } : null;
}

/** Lags at which the picture is most like itself, best first. The lens grid makes false ones. */
function rowCandidates(detail: Float32Array, channels: number): number[] {
  const longest = Math.min(ROW_LIMITS.max, detail.length >> 3);
  const count = Math.min(detail.length - longest, 60_000);
  const scored: { lag: number; score: number }[] = [];
  for (let lag = ROW_LIMITS.min * channels; lag < longest; lag += channels) {
    scored.push({ lag, score: correlation(detail, 0, lag, count, 61) });
  }
  const exact = (lag: number): { lag: number; score: number } => ({
    lag,
    score: correlation(detail, 0, lag, count),
  });
  const best = scored
    .sort((a, b) => b.score - a.score)
    .slice(0, 40)
    .map(({ lag }) => exact(lag))
    .sort((a, b) => b.score - a.score);
  // In a Bayer pattern, the row after next may be more alike than the next.
  const halves = best
    .slice(0, 1)
    .filter(({ lag }) => lag % 2 === 0)
    .map(({ lag }) => lag / 2);
  return [...new Set([best[0].lag, ...halves, ...best.map(({ lag }) => lag)])].slice(0, 5);
}

function rowsAt(bytes: Bytes, { offset, coding, channels }: Place): Rows | null {
  const samples = bytes.samples(offset, coding, 2_000_000);
  if (samples.length < 16 * ROW_LIMITS.min * channels) return null;
  const detail = detailOf(samples.subarray(0, 400_000), channels === 3 ? 3 : 2);
  const showsLenses = (rowSamples: number): boolean => {
    const height = Math.min(Math.floor(samples.length / rowSamples), 200);
    const layout = channels === 3 ? 'rgb' : 'mono';
    return (
      findGrid({ format: { width: rowSamples / channels, height, layout, bits: 16 }, samples })
        .grid !== null
    );
  };
  const candidates = rowCandidates(detail, channels).filter(
    (lag) => lag % groupOf(coding).samples === 0 && lag % channels === 0,
  );
  const withLenses = candidates.find(showsLenses);
  const rowSamples = withLenses ?? candidates.at(0);
  if (rowSamples === undefined) return null;
  const likeness = correlation(detail, 0, rowSamples, Math.min(detail.length - rowSamples, 60_000));
  return { coding, channels, rowSamples, likeness, showsLenses: withLenses !== undefined };
}

export function guessRows(bytes: Bytes): Rows | null {
  const places = Array.from({ length: PLACES }, (_, i) =>
    judgePlace(bytes, Math.floor(((i + 0.37) * bytes.size) / PLACES)),
  ).filter((place) => place !== null);
  const agreeing = (place: Place): Place[] =>
    places.filter(({ coding, channels }) => coding === place.coding && channels === place.channels);
  const usual =
    places
      .map(agreeing)
      .sort((a, b) => b.length - a.length)
      .at(0) ?? [];
  // A stretch may straddle two frames, which breaks the lens grid, so a few are tried.
  let best: Rows | null = null;
  for (const place of usual.slice(0, 5)) {
    const rows = rowsAt(bytes, place);
    if (rows?.showsLenses) return rows;
    if (rows && rows.likeness > (best?.likeness ?? 0.3)) best = rows;
  }
  return best;
}

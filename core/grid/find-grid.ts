import { type Frame, describeSize } from '../frame.ts';
import { type LatticeFit, fitLattice } from './fit-lattice.ts';
import { type LensGrid, QUARTER_TURN, SIXTH_TURN, remainder } from './lens-grid.ts';
import { SMALLEST_IMAGE, findFundamental } from './spectrum.ts';

export type GridSearch =
  | { grid: LensGrid; significance: number; reason?: undefined }
  | { grid: null; significance?: undefined; reason: string };

/** The best grid through a picture without lenses reaches about 2, and a near miss about 7. */
const LEAST_SIGNIFICANCE = 10;
/** Less is a pattern, such as the honeycomb left in a rendered picture, but not of round lenses. */
const LEAST_SYMMETRY = 0.6;
/** Vignetting this symmetric is sharper evidence than seams, which are then not tried. */
const CLEAR_SYMMETRY = 0.9;

const isGrid = (fit: LatticeFit): boolean =>
  fit.significance >= LEAST_SIGNIFICANCE && fit.symmetry >= LEAST_SYMMETRY;

/** Describes the grid by the rows that lie nearest to the x or y axis. */
function alignToAxis(grid: LensGrid): LensGrid {
  const level = remainder(grid.rotation, SIXTH_TURN);
  const upright = remainder(grid.rotation - QUARTER_TURN, SIXTH_TURN);
  const rotation = Math.abs(level) <= Math.abs(upright) ? level : QUARTER_TURN + upright;
  return { ...grid, rotation };
}

/** Finds the lenses in a white image, a raw frame or a processed one. Their types are arbitrary. */
export function findGrid(frame: Frame): GridSearch {
  if (Math.min(frame.format.width, frame.format.height) < SMALLEST_IMAGE) {
    const reason = `at ${describeSize(frame.format)} pixels it is too small to hold one`;
    return { grid: null, reason };
  }
  let best: LatticeFit | null = null;
  for (const feature of ['brightness', 'seams'] as const) {
    const wave = findFundamental(frame, feature);
    const fit = wave && fitLattice(frame, feature, wave);
    if (fit && isGrid(fit) && fit.significance > (best?.significance ?? 0)) best = fit;
    if (best && best.symmetry > CLEAR_SYMMETRY) break;
  }
  if (best) return { grid: alignToAxis(best.grid), significance: best.significance };
  return { grid: null, reason: 'nothing in it repeats evenly in three directions' };
}

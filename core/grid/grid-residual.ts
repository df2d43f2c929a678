// How far the lenses of a white image lie from a grid, measured patch by patch.
import type { SensorPoint } from '../coordinates.ts';
import { type Frame, channelsOf } from '../frame.ts';
import { type LensGrid, ROW_SPACING, nearestLens } from './lens-grid.ts';
import { SHELLS, turnWave } from './waves.ts';

export interface GridResidual {
  /** In pixels, over the patches that are lit. */
  rms: number;
  worst: number;
}

const PATCHES = 15;
/** In pitches. A patch holds about a dozen lenses. */
const PATCH_RADIUS = 2.5;
/** Of the brightest patch. The main lens may leave the corners dark. */
const LEAST_STRENGTH = 0.15;

/** A shift of the lenses turns the phase of each of the grid's three lowest waves. */
function shiftAt(
  { format, samples }: Frame,
  { pitch, rotation }: LensGrid,
  lens: SensorPoint,
): { length: number; strength: number } {
  const channels = channelsOf(format.layout);
  const radius = PATCH_RADIUS * pitch;
  const first = turnWave({ x: 0, y: 1 / (ROW_SPACING * pitch) }, -rotation);
  const shift = { x: 0, y: 0 };
  let strength = 0;
  for (const wave of SHELLS[0].map(({ angle }) => turnWave(first, angle))) {
    let [real, imaginary] = [0, 0];
    for (let y = Math.ceil(lens.y - radius); y < lens.y + radius; y++) {
      for (let x = Math.ceil(lens.x - radius); x < lens.x + radius; x++) {
        const [dx, dy] = [x - lens.x, y - lens.y];
        const window = Math.max(1 - (dx * dx + dy * dy) / radius ** 2, 0) ** 3;
        const value = window * samples[(y * format.width + x) * channels + (channels >> 1)];
        const phase = 2 * Math.PI * (wave.x * dx + wave.y * dy);
        real += value * Math.cos(phase);
        imaginary += value * Math.sin(phase);
      }
    }
    const along = Math.atan2(imaginary, real) / (3 * Math.PI * (wave.x ** 2 + wave.y ** 2));
    shift.x += along * wave.x;
    shift.y += along * wave.y;
    strength += Math.hypot(real, imaginary);
  }
  return { length: Math.hypot(shift.x, shift.y), strength };
}

/** Null for an image too small to hold a patch. */
export function gridResidual(white: Frame, grid: LensGrid): GridResidual | null {
  const { width, height } = white.format;
  const inset = (PATCH_RADIUS + 0.6) * grid.pitch + 1;
  if (Math.min(width, height) < 2 * inset) return null;
  const place = (index: number, size: number): number =>
    inset + ((size - 2 * inset) * index) / (PATCHES - 1);
  const shifts = Array.from({ length: PATCHES ** 2 }, (_, i) => {
    const at = { x: place(i % PATCHES, width), y: place(Math.floor(i / PATCHES), height) };
    return shiftAt(white, grid, nearestLens(grid, at));
  });
  const strongest = Math.max(...shifts.map(({ strength }) => strength));
  const lengths = shifts
    .filter(({ strength }) => strength >= LEAST_STRENGTH * strongest)
    .map(({ length }) => length);
  return { rms: Math.hypot(...lengths) / Math.sqrt(lengths.length), worst: Math.max(...lengths) };
}

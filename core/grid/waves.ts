// A hexagonal grid as a sum of plane waves.
import { ROW_SPACING, SIXTH_TURN } from './lens-grid.ts';

/** A wave across the sensor, in cycles per pixel. */
export interface Wave {
  x: number;
  y: number;
}

export const turnWave = ({ x, y }: Wave, angle: number, scale = 1): Wave => ({
  x: scale * (x * Math.cos(angle) - y * Math.sin(angle)),
  y: scale * (x * Math.sin(angle) + y * Math.cos(angle)),
});

export const pitchOf = (wave: Wave): number => 1 / (ROW_SPACING * Math.hypot(wave.x, wave.y));

/** A wave of the grid, against its first fundamental. */
export interface Harmonic {
  angle: number;
  scale: number;
}

/** The lowest waves in threes, a third of a turn apart, which a round lens makes equally strong. */
export const SHELLS: Harmonic[][] = [
  { angle: 0, scale: 1 },
  { angle: Math.PI / 6, scale: Math.sqrt(3) },
  { angle: 0, scale: 2 },
  { angle: Math.atan2(Math.sqrt(3), 5), scale: Math.sqrt(7) },
  { angle: -Math.atan2(Math.sqrt(3), 5), scale: Math.sqrt(7) },
  { angle: 0, scale: 3 },
].map(({ angle, scale }) => [0, 2, 4].map((i) => ({ angle: angle + i * SIXTH_TURN, scale })));

/** In cycles per pixel. Higher waves mix with those of a Bayer pattern. */
export const HIGHEST_WAVE = 1 / 3;

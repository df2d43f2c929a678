import type { Size } from './frame.ts';

interface Point<Space extends string> {
  x: number;
  y: number;
  /** Never set: it keeps points of different spaces apart. */
  readonly space?: Space;
}

/** Sensor pixels: x right, y down, the first pixel's centre at (0, 0). */
export type SensorPoint = Point<'sensor'>;
/** A whole pixel of a view, which has the sensor's size or half of it. */
export type ViewPixel = Point<'view'>;
/** CSS pixels from the centre of a pane. */
export type ScreenPoint = Point<'screen'>;

export const clamp = (value: number, low: number, high: number): number =>
  Math.min(Math.max(value, low), high);

/** Sensor pixels along one pixel of a view. */
export const viewStep = (view: Size, sensor: Size): number => (view.width < sensor.width ? 2 : 1);

/** The pixel of a view that covers a point, or null outside the view. */
export function viewPixelAt(point: SensorPoint, view: Size, sensor: Size): ViewPixel | null {
  const step = viewStep(view, sensor);
  const x = Math.floor((point.x + 0.5) / step);
  const y = Math.floor((point.y + 0.5) / step);
  return x >= 0 && y >= 0 && x < view.width && y < view.height ? { x, y } : null;
}

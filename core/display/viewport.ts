import { type ScreenPoint, type SensorPoint, clamp } from '../coordinates.ts';
import type { Size } from '../frame.ts';
import { imageCentre } from '../grid/lens-grid.ts';

/** Which part of the sensor a pane shows. All panes share one, whatever their view's size. */
export interface Viewport {
  /** What lies at the pane's centre. */
  centre: SensorPoint;
  /** Screen pixels for each sensor pixel. */
  zoom: number;
}

const LARGEST_ZOOM = 64;

export const fitViewport = (sensor: Size, pane: Size): Viewport => ({
  centre: imageCentre(sensor),
  zoom: Math.max(Math.min(pane.width / sensor.width, pane.height / sensor.height), 1e-3),
});

export const toSensor = ({ centre, zoom }: Viewport, point: ScreenPoint): SensorPoint => ({
  x: centre.x + point.x / zoom,
  y: centre.y + point.y / zoom,
});

export const toScreen = ({ centre, zoom }: Viewport, point: SensorPoint): ScreenPoint => ({
  x: (point.x - centre.x) * zoom,
  y: (point.y - centre.y) * zoom,
});

/** Zooms by a factor, within limits, and keeps what is under `anchor` there. */
export function zoomAt(
  viewport: Viewport,
  anchor: ScreenPoint,
  factor: number,
  smallestZoom: number,
): Viewport {
  const zoom = clamp(viewport.zoom * factor, Math.min(smallestZoom, viewport.zoom), LARGEST_ZOOM);
  const held = toSensor(viewport, anchor);
  return { zoom, centre: { x: held.x - anchor.x / zoom, y: held.y - anchor.y / zoom } };
}

/** Moves the picture by screen pixels, but never out of sight. */
export const panBy = ({ centre, zoom }: Viewport, by: ScreenPoint, sensor: Size): Viewport => ({
  zoom,
  centre: {
    x: clamp(centre.x - by.x / zoom, Math.min(centre.x, 0), Math.max(centre.x, sensor.width)),
    y: clamp(centre.y - by.y / zoom, Math.min(centre.y, 0), Math.max(centre.y, sensor.height)),
  },
});

// What the simulated camera can be pointed at.
import type { Size } from '../frame.ts';
import { imageCentre } from '../grid/lens-grid.ts';
import { type MetricModel, depthAtDistance, reductionAt } from '../metric/metric-model.ts';
import { circuitBoard } from './circuit-board.ts';
import type { Layer } from './scene.ts';
import { Sheet } from './sheet.ts';

export const SUBJECTS = ['CircuitBoard', 'White', 'Target'] as const;

export interface Subject {
  kind: (typeof SUBJECTS)[number];
  /** Of the target. */
  distanceMm: number;
  binning: number;
}

/** Virtual depths from about 10 down to 2.3. */
export const TARGET_DISTANCES_MM = { min: 185, max: 205 };
/** Between the target's two crosses. */
export const TARGET_LENGTH_MM = 5;

/** The simulated camera's true model. It does not tell it, so that calibrating can be tried. */
export const simulatedMetric = (sensor: Size, binning = 1): MetricModel => ({
  focalLengthMm: 50,
  arrayDistanceMm: 65.3,
  sensorGapMm: 0.33,
  pixelSizeUm: 5.5 * binning,
  axis: imageCentre(sensor),
});

function target(sensor: Size, { distanceMm, binning }: Subject): Layer {
  const metric = simulatedMetric(sensor, binning);
  const depth = depthAtDistance(metric, distanceMm);
  const pxPerMm = 1000 / (metric.pixelSizeUm * reductionAt(metric, depth));
  // Lenses at the sensor's edge see past it, and the scene sways.
  const area = { ...metric.axis, width: sensor.width + 500, height: sensor.height + 300 };
  const sheet = new Sheet(area, 1).box(area, [170, 170, 170]).grain(0.4, 2.5 * depth);
  for (const side of [-0.5, 0.5]) {
    const at = { x: area.x + side * TARGET_LENGTH_MM * pxPerMm, y: area.y };
    sheet.box({ ...at, width: pxPerMm, height: 0.1 * pxPerMm }, [10, 10, 10]);
    sheet.box({ ...at, width: 0.1 * pxPerMm, height: pxPerMm }, [10, 10, 10]);
  }
  return sheet.toLayer({ depth });
}

export function paintSubject(sensor: Size, subject: Subject): Layer[] {
  if (subject.kind === 'White') return [];
  return subject.kind === 'Target' ? [target(sensor, subject)] : circuitBoard(sensor);
}

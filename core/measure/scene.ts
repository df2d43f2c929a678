import type { DepthMap, Picture, Size } from '../frame.ts';
import { type MetricModel, type Point3, toMillimetres } from '../metric/metric-model.ts';

/** What one frame offers to measure. */
export interface MeasuredScene {
  sensor: Size;
  /** Total focus; for an image without lenses, the image. */
  picture: Picture;
  /** Of the picture's size. Null for an image without lenses. */
  depth: DepthMap | null;
  metric: MetricModel | null;
}

/** Where a pixel of a view lies on the sensor, along either axis. */
export const sensorPositionOf = (index: number, step: number): number =>
  index * step + (step - 1) / 2;

/**
 * A point in the space where planes are fitted: millimetres, or else pixels and minus the virtual
 * depth. In both, z grows away from the camera and a flat surface is a plane.
 */
export const toSpace = (metric: MetricModel | null, x: number, y: number, depth: number): Point3 =>
  metric ? toMillimetres(metric, { x, y }, depth) : [x, y, -depth];

/** From 0 to 65535. */
export const greyAt = ({ channels, samples }: Picture, pixel: number): number =>
  channels === 1
    ? samples[pixel]
    : (samples[3 * pixel] + 2 * samples[3 * pixel + 1] + samples[3 * pixel + 2]) / 4;

export const PERCENT_OF_FULL_SCALE = 100 / 65535;

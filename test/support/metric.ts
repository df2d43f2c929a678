import { expect } from 'vitest';

export const SENSOR = { width: 400, height: 300 };
export const R12 = {
  focalLengthMm: 50.011,
  arrayDistanceMm: 52.14,
  sensorGapMm: 0.3267,
  pixelSizeUm: 5.5,
  axis: { x: 199.5, y: 149.5 },
};

export const near = (values, digits = 3) =>
  Object.fromEntries(
    Object.entries(values).map(([key, value]) => [key, expect.closeTo(value, digits)]),
  );

// What is measured over the pixels of an area.
import { viewStep } from '../coordinates.ts';
import type { DepthMap, Picture } from '../frame.ts';
import { distanceAt, reductionAt } from '../metric/metric-model.ts';
import { type PixelRegion, pixelCount } from '../rois/region.ts';
import { type Plane, type Points, planeAt } from './plane.ts';
import type { Values } from './quantities.ts';
import { type MeasuredScene, PERCENT_OF_FULL_SCALE, greyAt, sensorPositionOf } from './scene.ts';
import { momentsOf, quantilesOf } from './statistics.ts';

/** The pixels whose depth was measured, in the space of `toSpace`. */
export interface Surface extends Points {
  depth: Float32Array;
  /** What a sensor pixel covers there: mm², or 1. */
  footprint: Float32Array;
}

/** The share at either end that flatness and top height leave out as strays. */
const STRAYS = 0.005;
const DEGREES = 180 / Math.PI;

/** Lends arrays, since making them would take longer than filling them. */
class Scratch {
  #memory = new Float32Array(0);

  /** Valid until the next call. */
  take(count: number): Float32Array {
    if (this.#memory.length < count) this.#memory = new Float32Array(count);
    return this.#memory.subarray(0, count);
  }
}
const [surfaceMemory, valueMemory] = [new Scratch(), new Scratch()];

/** Valid until the next call. */
export function surfaceOf(
  region: PixelRegion,
  { values, confidence, ...view }: DepthMap,
  { sensor, metric }: MeasuredScene,
): Surface {
  const step = viewStep(view, sensor);
  const most = pixelCount(region);
  const memory = surfaceMemory.take(5 * most);
  const part = (i: number): Float32Array => memory.subarray(i * most, (i + 1) * most);
  const [x, y, z, depth, footprint] = [part(0), part(1), part(2), part(3), part(4)];
  const axis = metric?.axis ?? { x: 0, y: 0 };
  const pixelMm = (metric?.pixelSizeUm ?? 0) / 1000;
  let count = 0;
  for (const { y: row, from, to } of region) {
    const down = sensorPositionOf(row, step) - axis.y;
    for (let column = from, pixel = row * view.width + from; column < to; column++, pixel++) {
      if (!(confidence[pixel] > 0)) continue;
      const v = values[pixel];
      const scale = metric ? pixelMm * reductionAt(metric, v) : 1;
      if (!(scale > 0)) continue;
      x[count] = (sensorPositionOf(column, step) - axis.x) * scale;
      y[count] = down * scale;
      z[count] = metric ? distanceAt(metric, v) : -v;
      depth[count] = v;
      footprint[count++] = scale * scale;
    }
  }
  const used = (array: Float32Array): Float32Array => array.subarray(0, count);
  return { x: used(x), y: used(y), z: used(z), depth: used(depth), footprint: used(footprint) };
}

/** In percent of full scale. Valid until the next call. */
export function intensitiesOf(region: PixelRegion, picture: Picture): Float32Array {
  const intensities = valueMemory.take(pixelCount(region));
  let count = 0;
  for (const { y, from, to } of region) {
    for (let pixel = y * picture.width + from, end = pixel + to - from; pixel < end; pixel++)
      intensities[count++] = greyAt(picture, pixel) * PERCENT_OF_FULL_SCALE;
  }
  return intensities;
}

export function measureIntensity(region: PixelRegion, { picture, sensor }: MeasuredScene): Values {
  const intensities = intensitiesOf(region, picture);
  const { mean, deviation, min, max } = momentsOf(intensities);
  // Only between pixels of the area, so that what lies around it plays no part.
  let [squares, pairs, start, firstAbove, startAbove] = [0, 0, 0, 0, 0];
  for (const { y, from, to } of region) {
    const end = start + to - from;
    for (let i = start + 1; i < end; i++) squares += (intensities[i] - intensities[i - 1]) ** 2;
    pairs += to - from - 1;
    while (region[firstAbove].y < y - 1) {
      startAbove += region[firstAbove].to - region[firstAbove].from;
      firstAbove++;
    }
    for (let k = firstAbove, at = startAbove; region[k].y === y - 1; k++) {
      const above = region[k];
      const last = Math.min(to, above.to);
      for (let x = Math.max(from, above.from); x < last; x++, pairs++)
        squares += (intensities[start + x - from] - intensities[at + x - above.from]) ** 2;
      at += above.to - above.from;
    }
    start = end;
  }
  return {
    intensityMean: mean,
    intensityDeviation: deviation,
    intensityMin: min,
    intensityMax: max,
    sharpness: (100 * Math.sqrt((2 * squares) / pairs)) / mean / viewStep(picture, sensor),
  };
}

/** `area` is in sensor pixels. The part of it that was not measured is taken to be like the rest. */
export function measureDepth(surface: Surface, area: number, { metric }: MeasuredScene): Values {
  const depth = momentsOf(surface.depth);
  const [depthMedian] = quantilesOf(surface.depth, [0.5], depth);
  const values = {
    depthMedian,
    depthMean: depth.mean,
    depthDeviation: depth.deviation,
    depthMin: depth.min,
    depthMax: depth.max,
  };
  if (!metric) return values;
  const z = momentsOf(surface.z);
  return {
    ...values,
    areaMm2: area * momentsOf(surface.footprint).mean,
    zMm: distanceAt(metric, depthMedian),
    zMeanMm: z.mean,
    zDeviationMm: z.deviation,
    zMinMm: z.min,
    zMaxMm: z.max,
  };
}

/** From a distance along z to one along the plane's normal. Pixels and v have no common normal. */
export const normalShareOf = ({ slopeX, slopeY }: Plane, { metric }: MeasuredScene): number =>
  metric ? 1 / Math.hypot(1, slopeX, slopeY) : 1;

/** Along z, towards the camera. Valid until the next call. */
function risesOver(plane: Plane, { x, y, z }: Points): Float32Array {
  const rises = valueMemory.take(z.length);
  for (let i = 0; i < rises.length; i++) rises[i] = planeAt(plane, x[i], y[i]) - z[i];
  return rises;
}

export function measureFlatness(surface: Surface, plane: Plane, scene: MeasuredScene): Values {
  const rises = risesOver(plane, surface);
  const moments = momentsOf(rises);
  const [low, high] = quantilesOf(rises, [STRAYS, 1 - STRAYS], moments);
  const share = normalShareOf(plane, scene);
  const [flatness, rms] = [
    (high - low) * share,
    Math.hypot(moments.mean, moments.deviation) * share,
  ];
  const { slopeX, slopeY } = plane;
  if (!scene.metric)
    return { flatness, planeRms: rms, slopeX: -1000 * slopeX, slopeY: -1000 * slopeY };
  return {
    flatnessMm: flatness,
    planeRmsMm: rms,
    tiltDeg: Math.atan(Math.hypot(slopeX, slopeY)) * DEGREES,
    tiltXDeg: -Math.atan(slopeX) * DEGREES,
    tiltYDeg: -Math.atan(slopeY) * DEGREES,
  };
}

export function measureHeight(
  surface: Surface,
  area: number,
  reference: Plane,
  scene: MeasuredScene,
): Values {
  const rises = risesOver(reference, surface);
  const [height, heightMax] = quantilesOf(rises, [0.5, 1 - STRAYS]).map(
    (rise) => rise * normalShareOf(reference, scene),
  );
  let columns = 0;
  for (let i = 0; i < rises.length; i++) columns += rises[i] * surface.footprint[i];
  const volume = (area * columns) / rises.length;
  return scene.metric
    ? { heightMm: height, heightMaxMm: heightMax, volumeMm3: volume }
    : { height, heightMax, volume };
}

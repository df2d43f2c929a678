import * as fc from 'fast-check';

/** Whole and half numbers put edges exactly on pixel centres, where rounding decides. */
const number = (min, max) =>
  fc.oneof(
    fc.integer({ min: 2 * min, max: 2 * max }).map((halves) => halves / 2),
    fc.integer({ min: 1000 * min, max: 1000 * max }).map((thousandths) => thousandths / 1000),
  );
const place = number(-40, 90);
const length = number(0, 120);
const angle = fc.oneof(number(-179, 180), fc.constantFrom(0, 45, 90, -90, 180));
const ring = fc.array(fc.tuple(place, place), { minLength: 1, maxLength: 9 });
const shape = (type, fields) =>
  fc.record({ type: fc.constant(type), ...fields }, { noNullPrototype: true });

export const IMAGE = { width: 50, height: 41 };

/** Around and past every edge of `IMAGE`, with degenerate and self-crossing ones. */
export const anyArea = fc.oneof(
  shape('box', { x: place, y: place, width: length, height: length }),
  shape('rectangle', { x: place, y: place, width: length, height: length, angle }),
  shape('circle', { x: place, y: place, radius: length }),
  shape('ellipse', { x: place, y: place, radiusX: length, radiusY: number(0, 30), angle }),
  shape('polygon', { points: ring }),
  shape('polygon', { points: ring, holes: fc.array(ring, { maxLength: 2 }) }),
);

export const anyShape = fc.oneof(
  { weight: 5, arbitrary: anyArea },
  shape('point', { x: place, y: place }),
  shape('segment', { x1: place, y1: place, x2: place, y2: place }),
);

export const box = (name, x, y, width, height, more = {}) => ({
  name,
  type: 'box',
  x,
  y,
  width,
  height,
  ...more,
});

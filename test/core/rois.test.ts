import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { drawn } from '../../core/rois/drawing.ts';
import { dragged, handleAt, handlesOf, roiAt } from '../../core/rois/handles.ts';
import { clipTo, exclude, maskOf, pixelCount, regionOf, union } from '../../core/rois/region.ts';
import { formatRois, parseRois } from '../../core/rois/roi-file.ts';
import {
  countRois,
  insertRoi,
  insertRois,
  removeRois,
  renameRoi,
  toRegions,
} from '../../core/rois/rois.ts';
import { boundsOf, contains, outlineOf, overlap } from '../../core/rois/shapes.ts';
import { carry, moved, orientedBoxOf } from '../../core/rois/transform.ts';
import { windowsFor } from '../../core/rois/windows.ts';
import { fixture } from '../support/folders.ts';
import { IMAGE, anyArea, anyShape, box } from '../support/shapes.ts';

const textOf = (region, size = IMAGE) => maskOf(region, size).join('');
const textWhere = (test, { width, height } = IMAGE) =>
  Array.from({ length: width * height }, (_, i) =>
    Number(test(i % width, Math.floor(i / width))),
  ).join('');

describe('regions', () => {
  test.each([1, 2])("a mask agrees with its shape's point test, with pixels of %d", (step) => {
    const centre = (index) => index * step + (step - 1) / 2;
    fc.assert(
      fc.property(anyShape, (shape) => {
        const region = regionOf(shape, IMAGE, step);
        const wanted = textWhere((x, y) => contains(shape, { x: centre(x), y: centre(y) }));
        expect(textOf(region)).toBe(wanted);
        expect(pixelCount(region)).toBe(wanted.split('1').length - 1);
      }),
      { numRuns: 1500 },
    );
  });

  test('union, exclusion and clipping are those of the pixels', () => {
    const small = { width: 20, height: 30 };
    fc.assert(
      fc.property(anyArea, anyArea, (a, b) => {
        const [first, second] = [regionOf(a, IMAGE), regionOf(b, IMAGE)];
        const either = textWhere((x, y) => contains(a, { x, y }) || contains(b, { x, y }));
        expect(textOf(union([first, second]))).toBe(either);
        expect(pixelCount(union([first, second]))).toBe(either.split('1').length - 1);
        expect(textOf(exclude(first, second))).toBe(
          textWhere((x, y) => contains(a, { x, y }) && !contains(b, { x, y })),
        );
        expect(clipTo(first, small)).toEqual(regionOf(a, small));
      }),
      { numRuns: 300 },
    );
  });

  test.each([
    [box('a', 10, 20, 300, 200), 60_000],
    [{ type: 'rectangle', x: 500, y: 500, width: 300, height: 200, angle: 90 }, 60_000],
    [{ type: 'rectangle', x: 500, y: 500, width: 300, height: 200, angle: 33 }, 60_000],
    [{ type: 'circle', x: 500, y: 400, radius: 80 }, Math.PI * 6400],
    [{ type: 'ellipse', x: 500, y: 400, radiusX: 200, radiusY: 50, angle: 70 }, Math.PI * 10_000],
    // A bow tie counts both its halves, and a doubled loop nothing.
    [
      {
        type: 'polygon',
        points: [
          [0, 0],
          [200, 200],
          [200, 0],
          [0, 200],
        ],
      },
      20_000,
    ],
    [
      {
        type: 'polygon',
        points: [
          [0, 0],
          [99, 0],
          [0, 99],
          [0, 0],
          [99, 0],
          [0, 99],
        ],
      },
      0,
    ],
    [{ type: 'circle', x: 5, y: 5, radius: 0 }, 0],
  ])('%j has its area', (shape, area) => {
    expect(
      Math.abs(pixelCount(regionOf(shape, { width: 999, height: 999 })) - area),
    ).toBeLessThanOrEqual(0.002 * area);
  });

  test('a positive angle turns counter-clockwise on the screen', () => {
    const bar = { type: 'rectangle', x: 0, y: 0, width: 100, height: 4, angle: 45 };
    expect([contains(bar, { x: 20, y: -20 }), contains(bar, { x: 20, y: 20 })]).toEqual([
      true,
      false,
    ]);
  });
});

describe('lists', () => {
  const rois = [
    box('a', 0, 0, 10, 10),
    { name: 'b', type: 'circle', x: 30, y: 20, radius: 5, reference: 'a' },
    { name: 'c', type: 'point', x: 1, y: 1 },
    box('cut', 5, 0, 10, 10, { exclude: true }),
  ];

  test('converting cuts out exclusions, and reports what is unsupported', () => {
    const { regions, unsupported } = toRegions(rois, IMAGE, { types: ['box'] });
    expect(regions.map(({ name, region }) => [name, pixelCount(region)])).toEqual([['a', 50]]);
    expect(unsupported).toEqual(['b', 'c']);
    expect([countRois(rois), countRois(rois, ['box'])]).toEqual([4, 2]);
  });

  test('names stay unique, and references follow them', () => {
    expect(insertRoi(insertRoi([], { type: 'point' }), { type: 'point' })).toMatchObject([
      { name: 'Point 1' },
      { name: 'Point 2' },
    ]);
    expect(insertRois(rois, rois)[5]).toMatchObject({ name: 'b 2', reference: 'a 2' });
    expect(renameRoi(rois, 'a', 'floor')[1].reference).toBe('floor');
    expect(removeRois(rois, ['a'])[0].reference).toBeUndefined();
  });
});

describe('editing', () => {
  const drag = (rois, at, to, constrained = false) =>
    dragged(rois, handleAt(handlesOf(rois, 1), at, 1), { from: at, to, constrained });

  test('a move, a turn and a scaling, each taken back, leave the outline where it was', () => {
    fc.assert(
      fc.property(anyShape, fc.integer({ min: -170, max: 170 }), (shape, angle) => {
        const from = { x: 3, y: 4, width: 10, height: 20, angle: 0 };
        const to = { x: -50, y: 9, width: 20, height: 40, angle };
        const back = outlineOf(carry(carry(shape, from, to), to, from)).flat();
        outlineOf(shape)
          .flat()
          .forEach(({ x, y }, i) =>
            expect(Math.hypot(x - back[i].x, y - back[i].y)).toBeLessThan(0.02),
          );
      }),
    );
  });

  test('any handle dragged anywhere gives ROIs that a file can hold', () => {
    const place = fc.record({
      x: fc.integer({ min: -99, max: 99 }),
      y: fc.integer({ min: -99, max: 99 }),
    });
    fc.assert(
      fc.property(
        fc.array(anyShape, { minLength: 1, maxLength: 2 }),
        fc.nat(),
        place,
        fc.boolean(),
        (shapes, pick, to, constrained) => {
          const rois = shapes.map((shape, i) => ({ ...shape, name: `r${i}` }));
          const handles = handlesOf(rois, 1);
          const handle = handles[pick % (handles.length + 1)];
          const after = dragged(rois, handle, {
            from: handle?.at ?? { x: 0, y: 0 },
            to,
            constrained,
          });
          expect(parseRois(formatRois({ rois: after }), 'f').rois).toEqual(after);
        },
      ),
      { numRuns: 1000 },
    );
  });

  test('a corner resizes about the opposite one, also when turned, and past it', () => {
    const turned = {
      name: 'r',
      type: 'rectangle',
      x: 100,
      y: 100,
      width: 80,
      height: 40,
      angle: 30,
    };
    const [fixed, , held] = outlineOf(turned)[0];
    const [corner, , opposite] = outlineOf(drag([turned], held, { x: 200, y: 120 })[0])[0];
    expect([corner.x, corner.y, opposite.x, opposite.y]).toEqual(
      [fixed.x, fixed.y, 200, 120].map((at) => expect.closeTo(at, 2)),
    );
    expect(drag([box('b', 10, 10, 40, 40)], { x: 50, y: 50 }, { x: 0, y: 30 })).toEqual([
      box('b', 0, 10, 10, 20),
    ]);
  });

  test('Shift keeps proportions, an axis, or steps of 15 degrees', () => {
    const wide = box('b', 0, 0, 80, 40);
    const [scaled] = drag([wide], { x: 80, y: 40 }, { x: 170, y: 60 }, true);
    expect(scaled).toEqual(box('b', 0, 0, 160, 80));
    expect(drag([wide], { x: 20, y: 20 }, { x: 60, y: 25 }, true)).toEqual([
      box('b', 40, 0, 80, 40),
    ]);
    const oval = { name: 'e', type: 'ellipse', x: 0, y: 0, radiusX: 40, radiusY: 20, angle: 0 };
    expect(drag([oval], { x: 0, y: -44 }, { x: -28, y: -44 }, true)[0].angle).toBe(30);
    expect(drawn('box', { x: 9, y: 9 }, { x: 1, y: 12 }, true)).toMatchObject({
      x: 1,
      y: 9,
      width: 8,
      height: 8,
    });
  });

  test('a group turns as one, and its boxes become rectangles', () => {
    const pair = [box('a', 0, 0, 20, 10), box('b', 80, 0, 20, 10)];
    const around = orientedBoxOf(pair);
    expect(carry(pair[0], around, { ...around, angle: 90 })).toMatchObject({
      type: 'rectangle',
      x: 50,
      y: 45,
      width: 20,
      angle: 90,
    });
  });

  test('an ROI under others can be picked, within the same reach on the screen at any zoom', () => {
    const rois = [box('small', 40, 40, 30, 30), box('large', 0, 0, 200, 200)];
    const picked = (x, zoom) => roiAt(rois, { x, y: 55 }, zoom)?.name;
    expect([picked(55, 1), picked(120, 1), picked(205, 1), picked(205, 4)]).toEqual([
      'small',
      'large',
      'large',
      undefined,
    ]);
  });
});

test('processing windows hold every ROI, lie in the frame, and share no result', () => {
  const sensor = { width: 3001, height: 2002 };
  const scattered = fc
    .tuple(anyShape, fc.nat(3000), fc.nat(2000))
    .map(([shape, x, y]) => moved(shape, { x, y }));
  fc.assert(
    fc.property(fc.array(scattered, { minLength: 1, maxLength: 30, size: 'max' }), (rois) => {
      const windows = windowsFor(rois, sensor, 23.3) ?? [];
      expect(windows.length).toBeLessThanOrEqual(12);
      for (const { outer, inner } of windows) {
        expect([
          outer.x % 8,
          outer.y % 8,
          outer.x + outer.width <= 3001,
          Math.min(outer.width, outer.height) >= 64,
        ]).toEqual([0, 0, true, true]);
        expect(windows.filter((other) => overlap(other.inner, inner))).toHaveLength(1);
      }
      const covered = union(
        windows.map(({ inner }) => regionOf({ type: 'box', ...inner }, sensor)),
      );
      for (const roi of windows.length > 0 ? rois : [])
        expect(exclude(regionOf({ type: 'box', ...boundsOf(roi) }, sensor), covered)).toEqual([]);
    }),
    { numRuns: 40 },
  );
});

describe('files', () => {
  const parse = (rois, more = {}) =>
    parseRois(JSON.stringify({ version: 1, rois, ...more }), 'my.json');

  test('version 1 opens whole', () => {
    const text = readFileSync(fixture('rois-v1.json'), 'utf8');
    expect({ version: 1, ...parseRois(text, 'v1') }).toEqual(JSON.parse(text));
  });

  test('any ROIs come back as they were written', () => {
    fc.assert(
      fc.property(
        fc.array(anyShape),
        fc.string({ unit: 'binary', minLength: 1 }),
        fc.boolean(),
        (shapes, name, limitProcessing) => {
          const set = {
            rois: shapes.map((shape, i) => ({ ...shape, name: `${name}${i}` })),
            limitProcessing,
          };
          expect(parseRois(formatRois(set), 'f')).toEqual(set);
        },
      ),
    );
  });

  test('comments, trailing commas and numbers as text are read', () => {
    const text =
      '// mine\n{"version": 1, "rois": [{"name": "a", "type": "point", "x": "1,5", "y": "2",},]}';
    expect(parseRois(text, 'f').rois).toEqual([{ name: 'a', type: 'point', x: 1.5, y: 2 }]);
  });

  const good = box('a', 0, 0, 1, 1);
  test.each([
    [[good, { name: 'b', type: 'circle', x: 1, y: 1 }], 'in ROI 2 ("b"), "radius" is missing'],
    [[{ ...good, width: -3 }], 'in ROI 1 ("a"), "width" is -3, not from 0 to'],
    [[{ ...good, x: 'left' }], '"x" is "left", not a number'],
    [[{ ...good, x: null }], '"x" is null, not a number'],
    [[{ ...good, type: 'star' }], 'in ROI 1 ("a"), "type" must be one of point,'],
    [[{ type: 'point', x: 1, y: 1 }], 'in ROI 1, "name" is missing'],
    [[good, good], 'in ROI 2 ("a"), "name" is that of an earlier ROI too'],
    [[{ ...good, reference: 'z' }], '"reference" is "z", but no measured area has that name'],
    [
      [
        {
          name: 'p',
          type: 'polygon',
          points: [
            [1, 2],
            [3, 'x'],
          ],
        },
      ],
      '"points[1][1]" is "x"',
    ],
    [[{ ...good, colour: 'url(x)' }], '"colour" is "url(x)", not a colour'],
    [[7], 'ROI 1 is not an object'],
    [{}, '"rois" is {}, not a list'],
    [Array(2001).fill(0), '"rois" has over 2000 entries'],
  ])('a broken ROI is named with its field: %#', (rois, message) => {
    expect(() => parse(rois)).toThrow(message);
  });

  test.each([
    ['', 'it is empty'],
    ['[]', 'it is not an object'],
    ['{"version": 2, "rois": []}', '"version" is 2, and this Lenslet reads 1'],
    ['{"version": 1,\n"rois": [{"x": 1,5}]}', 'line 2: a number has a decimal comma'],
    ['['.repeat(1e5), 'nested too deeply'],
  ])('a broken file gets its reason: %#', (text, message) => {
    expect(() => parseRois(text, 'my.json')).toThrow(message);
  });

  test('any JSON is read or refused with a reason', () => {
    const entry = fc.dictionary(
      fc.constantFrom('name', 'type', 'x', 'y', 'points', 'reference'),
      fc.oneof(fc.jsonValue(), fc.constantFrom('point', 'polygon')),
    );
    fc.assert(
      fc.property(fc.array(entry, { minLength: 1 }), (rois) => {
        expect(() => parse([...rois, {}])).toThrow(/^my\.json is not a usable ROI file: in ROI \d/);
      }),
    );
  });
});

// Real and independently ray-traced frames, scored by the reference set's own script.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatCalibration, parseCalibration } from '../../core/grid/calibration-xml.ts';
import { findGrid } from '../../core/grid/find-grid.ts';
import { distance, nearestLens } from '../../core/grid/lens-grid.ts';
import { readImage } from '../../electron/files/read-image.ts';
import { referencePath } from '../../scripts/reference-set.ts';
import { lenslet, run } from '../support/cli.ts';
import { newFolder } from '../support/folders.ts';
import { worstLensError } from '../support/scenes.ts';

const data = (...parts) => referencePath('data', ...parts);
const BAYER = {
  steps: [],
  alley: [],
  parts: ['--bayer', 'RGGB'],
  board: ['--bayer', 'GBRG'],
  hand: ['--bayer', 'GBRG'],
};
const gridIn = (path, size) =>
  parseCalibration(readFileSync(path, 'utf8'), path, size).calibration.grid;

async function score(name, ...args) {
  const out = newFolder();
  const { stderr } = await lenslet(
    'process',
    data(name, 'raw.png'),
    ...BAYER[name],
    ...args,
    '--out',
    out,
    '--views',
    'depth,lens-depth,total-focus',
  );
  expect(stderr).not.toMatch(/warning|error/);
  return JSON.parse((await run(referencePath('tools', 'score.py'), [data(name), out])).stdout);
}

test.each([
  ['steps', 8, 9, 27],
  ['parts', 6, 8, 26.5],
  ['board', 13, 15, 27.5],
])('%s reaches its targets', async (name, depthBad, lensBad, psnr) => {
  const figures = await score(name);
  expect(figures.depth_median).toBeLessThanOrEqual(0.5);
  expect(figures.depth_bad5).toBeLessThanOrEqual(depthBad);
  expect(figures.lens_bad5).toBeLessThanOrEqual(lensBad);
  expect(figures.psnr).toBeGreaterThanOrEqual(psnr);
});

test('alley reaches its target', async () => {
  expect((await score('alley')).lens_bad5).toBeLessThanOrEqual(30);
});

test.each([[[]], [['--no-calibration']]])("hand matches the vendor's picture %j", async (args) => {
  const figures = await score('hand', ...args);
  expect(figures.vendor_match).toBeGreaterThanOrEqual(0.88);
  expect(figures.board_depth).toBeGreaterThanOrEqual(8.6);
  expect(figures.board_depth).toBeLessThanOrEqual(9.4);
});

test("the types found in hand are those of the vendor's list of lenses", async () => {
  const out = join(newFolder(), 'found.xml');
  await lenslet('calibrate', data('hand', 'raw.png'), ...BAYER.hand, '--out', out);
  const grid = gridIn(out, { width: 2048, height: 2048 });
  const lenses = readFileSync(data('hand', 'vendor-lenses.csv'), 'utf8').trim().split('\n');
  const wrong = lenses
    .map((line) => line.split(',').map(Number))
    .filter(([x, y, , type]) => nearestLens(grid, { x, y }).type !== type);
  expect(wrong).toHaveLength(0);
});

test('r42-crop warns of its misfit and is refined', async () => {
  const { stdout, stderr } = await lenslet('info', data('r42-crop', 'processed.png'), '--json');
  const { grid, ...size } = JSON.parse(stdout);
  expect(stderr).toMatch(/warning: calibration\.xml does not quite fit/);
  const stated = gridIn(data('r42-crop', 'calibration.xml'), size).origin;
  expect(
    distance({ x: grid.origin[0], y: grid.origin[1] }, { x: stated.x + 3, y: stated.y + 2.4 }),
  ).toBeLessThan(0.7);
});

test.each(
  ['steps', 'parts', 'board'].flatMap((name) => [
    [name, 'white.png', 0.1],
    [name, 'raw.png', 0.3],
  ]),
)('calibrate on %s/%s puts every lens within %f px', async (name, image, limit) => {
  const out = join(newFolder(), 'found.xml');
  await lenslet('calibrate', data(name, image), '--out', out);
  const { format } = await readImage(data(name, image));
  expect(
    worstLensError(gridIn(out, format), gridIn(data(name, 'calibration.xml'), format), format),
  ).toBeLessThan(limit);
});

test.each(['hand/vendor-total-focus.png', 'board/truth-image.png'])(
  '%s is a plain image',
  async (name) => {
    expect(findGrid(await readImage(data(name))).grid).toBeNull();
  },
);

test.each(readdirSync(data('calibrations')))(
  "the vendor's %s is read, and written back whole",
  (name) => {
    const size = { width: 4000, height: 3000 };
    const { calibration } = parseCalibration(
      readFileSync(data('calibrations', name), 'utf8'),
      name,
      size,
    );
    const again = parseCalibration(formatCalibration(calibration, size), name, size).calibration;
    expect(Object.keys(calibration.extras)).toContain('distortion');
    expect(again.extras).toEqual(calibration.extras);
    expect(worstLensError(again.grid, calibration.grid, size)).toBeLessThan(1e-6);
  },
);

test.each([[[]], [['--limit']]])(
  'boxes on the five steps give their depths, with %j',
  async (flags) => {
    const path = join(newFolder(), 'rois.json');
    const rois = [80, 400, 700, 970, 1200].map((x) => ({
      name: `at ${x}`,
      type: 'box',
      x,
      y: 450,
      width: 110,
      height: 300,
    }));
    writeFileSync(path, JSON.stringify({ version: 1, rois }));
    const { stdout } = await lenslet(
      'measure',
      data('steps', 'raw.png'),
      '--rois',
      path,
      '--json',
      ...flags,
    );
    const errors = JSON.parse(stdout).map(({ depthMedian }, i) =>
      Math.abs(depthMedian / [2.6, 3.4, 4.5, 6, 8][i] - 1),
    );
    expect(errors).toHaveLength(5);
    expect(Math.max(...errors)).toBeLessThan(0.005);
  },
);

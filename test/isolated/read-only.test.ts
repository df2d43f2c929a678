import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatRois } from '../../core/rois/roi-file.ts';
import { writeSidecars } from '../../electron/files/sidecars.ts';
import { lenslet } from '../support/cli.ts';
import { newFolder } from '../support/folders.ts';
import { optics, saveField, shoot } from '../support/scenes.ts';

test('a read-only folder opens and keeps its ROIs, and writing to it names the cause', async ({
  onTestFinished,
}) => {
  const folder = newFolder();
  const frame = saveField(folder, await shoot(optics({ width: 320, height: 240, layout: 'mono' })));
  execFileSync('mount', ['--bind', '-o', 'ro', folder, folder]);
  onTestFinished(() => void execFileSync('umount', [folder]));

  const rois = [{ name: 'block', type: 'circle', x: 160, y: 120, radius: 30 }];
  await writeSidecars(frame, [['rois', formatRois({ rois, limitProcessing: false })]]);
  const { stdout } = await lenslet('measure', frame, '--json', '--quality', 'fast');
  expect(JSON.parse(stdout)[0].depthMedian).toBeCloseTo(6, 0);

  for (const [command, out] of [
    ['process', 'views'],
    ['import', 'take.rays'],
  ]) {
    expect(await lenslet(command, frame, '--out', join(folder, out))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('its disk is read-only'),
    });
  }
});

import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lenslet } from '../support/cli.ts';
import { newFolder } from '../support/folders.ts';
import { idsOf, readAll, upTo } from '../support/sequences.ts';

test('a full disk stops a recording with a message and a valid file, and an import with none', async ({
  onTestFinished,
}) => {
  const disk = newFolder();
  execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=1m', 'none', disk]);
  onTestFinished(() => void execFileSync('umount', [disk]));
  const path = join(disk, 'take.rays');

  const { status, stderr } = await lenslet(
    'record',
    '--camera',
    'sim',
    '--size',
    '320x240',
    '--fps',
    '200',
    '--out',
    path,
  );
  const frames = await readAll(path);
  expect(status).toBe(1);
  expect(stderr).toContain(
    `the disk is full. The recording has ended; take.rays keeps its ${frames.length} finished frames.`,
  );
  expect([idsOf(frames), frames.notices]).toEqual([upTo(12, 1), []]);

  expect(await lenslet('import', path, '--out', join(disk, 'copy.rays'))).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/copy\.rays: the disk is full/),
  });
  expect(readdirSync(disk)).toEqual(['take.rays']);
});

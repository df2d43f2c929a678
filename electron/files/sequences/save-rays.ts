import { rename } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { LensletError } from '../../../core/error.ts';
import type { RawFrame } from '../../../core/pixel-format.ts';
import { fileError } from '../file-error.ts';
import { makeFolder } from '../make-folder.ts';
import { dropCalibrationOf } from '../sidecars.ts';
import { draftFor } from '../write-whole.ts';
import { type IfExists, checkTarget } from './rays-target.ts';
import { RaysWriter } from './rays-writer.ts';
import type { SequenceHeader } from './sequence.ts';
import { lockForWriting } from './write-lock.ts';

type Frames = Iterable<RawFrame> | AsyncIterable<RawFrame>;

async function writeAll(
  path: string,
  header: SequenceHeader,
  frames: Frames,
  ifExists: IfExists,
): Promise<number> {
  const writer = await RaysWriter.open(path, header, { ifExists, buffers: 4 });
  try {
    for await (const frame of frames) await writer.write(frame);
  } finally {
    await writer.close();
  }
  return writer.frameCount;
}

/**
 * Writes frames that exist elsewhere too, so unlike a recording the file appears whole or not at all.
 * Appending keeps the frames added before a failure. Resolves with the file's frame count.
 */
export async function saveRays(
  path: string,
  header: SequenceHeader,
  frames: Frames,
  ifExists: IfExists = 'refuse',
): Promise<number> {
  if (ifExists === 'append') return writeAll(path, header, frames, ifExists);
  using _ = await lockForWriting(path);
  await checkTarget(path, ifExists);
  using draft = draftFor(path);
  try {
    await makeFolder(dirname(path));
    const count = await writeAll(draft.path, header, frames, 'refuse');
    if (count === 0) {
      throw new LensletError('bad-sequence', {
        message: `There is no frame to write to ${basename(path)}.`,
        tip: 'Choose a range with frames that can be read.',
      });
    }
    await checkTarget(path, ifExists);
    await rename(draft.path, path);
    await dropCalibrationOf(path);
    return count;
  } catch (error) {
    const failure = fileError('write', path, error);
    failure.message = failure.message.replace(basename(draft.path), basename(path));
    throw failure;
  }
}

// Getting a file to write frames to, without harming one that is there.
import { existsSync } from 'node:fs';
import { open, rm } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { LensletError } from '../../../core/error.ts';
import { describeFormat, sameFormat } from '../../../core/pixel-format.ts';
import { errorCode, fileError } from '../file-error.ts';
import { makeFolder } from '../make-folder.ts';
import { writeWhole } from '../write-whole.ts';
import { OpenFile } from './open-file.ts';
import { encodeHeader, foreignFileError, hasOurMagic, readHeader } from './rays-header.ts';
import type { SequenceHeader } from './sequence.ts';

/** What to do if the file exists. A file that Lenslet did not write is refused in any case. */
export type IfExists = 'refuse' | 'replace' | 'append';

export interface Target {
  /** Where the next frame goes. */
  end: number;
  frameCount: number;
}

const existsError = (path: string): LensletError =>
  new LensletError('exists', {
    message: `${path} exists already.`,
    tip: 'Choose another name, or ask to overwrite it or to append.',
  });

/** Throws unless the path is free, or holds a file of ours that may be changed. */
export async function checkTarget(path: string, ifExists: IfExists): Promise<void> {
  if (!existsSync(path)) return;
  const file = await OpenFile.open(path);
  const ours = await hasOurMagic(file).finally(() => file.close());
  if (!ours)
    throw new LensletError('foreign-file', {
      message: foreignFileError(path).message,
      tip: 'Choose another name.',
    });
  if (ifExists === 'refuse') throw existsError(path);
}

async function findEnd(path: string, { format }: SequenceHeader): Promise<Target> {
  const file = await OpenFile.open(path);
  const { header, headerBytes, recordBytes } = await readHeader(file).finally(() => file.close());
  if (!sameFormat(header.format, format)) {
    throw new LensletError('format-mismatch', {
      message: `${basename(path)} holds frames of ${describeFormat(header.format)}, so ones of ${describeFormat(format)} cannot be added.`,
      tip: 'Write to a new file.',
    });
  }
  const frameCount = Math.floor((file.size - headerBytes) / recordBytes);
  return { end: headerBytes + frameCount * recordBytes, frameCount };
}

async function createNew(path: string, content: Buffer): Promise<void> {
  await makeFolder(dirname(path));
  // Exclusively, since another program may have taken the name since it was checked.
  const file = await open(path, 'wx').catch((error: unknown) => {
    throw errorCode(error) === 'EEXIST' ? existsError(path) : error;
  });
  try {
    await file.writeFile(content);
  } catch (error) {
    await rm(path, { force: true });
    throw error;
  } finally {
    await file.close();
  }
}

/** Leaves a file with a whole header. When appending, the file's own header stays. */
export async function prepareTarget(
  path: string,
  header: SequenceHeader,
  ifExists: IfExists,
): Promise<Target> {
  await checkTarget(path, ifExists);
  if (ifExists === 'append' && existsSync(path)) return findEnd(path, header);
  const content = await encodeHeader(header);
  await (ifExists === 'replace' ? writeWhole({ path, content }) : createNew(path, content)).catch(
    (error: unknown) => {
      throw fileError('write', path, error);
    },
  );
  return { end: content.length, frameCount: 0 };
}

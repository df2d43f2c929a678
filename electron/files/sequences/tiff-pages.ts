import { basename } from 'node:path';
import { LensletError } from '../../../core/error.ts';
import type { Frame } from '../../../core/frame.ts';
import { type ByteSource, TooManyPages, findPages } from '../images/tiff-directories.ts';
import { readTiffPage } from '../images/tiff.ts';
import { decodedToFrame } from '../read-image.ts';
import { OpenFile } from './open-file.ts';

async function withTiff<Result>(
  path: string,
  use: (tiff: ByteSource) => Promise<Result>,
): Promise<Result> {
  const file = await OpenFile.open(path);
  try {
    const read = async (offset: number, length: number): Promise<ArrayBuffer> =>
      new Uint8Array(await file.read(offset, length)).buffer;
    return await use({ size: file.size, read });
  } finally {
    await file.close();
  }
}

/** 1 for anything that is not a TIFF of several pages; reading it then says what it is. */
export const countPages = (path: string): Promise<number> =>
  withTiff(path, findPages).then(
    ({ offsets }) => Math.max(offsets.length, 1),
    (error: unknown) => {
      if (!(error instanceof TooManyPages)) return 1;
      throw new LensletError('bad-sequence', {
        message: `${basename(path)} cannot be read: ${error.message}.`,
        tip: 'Split it into several files.',
      });
    },
  );

export const readPage = (path: string, page: number): Promise<Frame> =>
  decodedToFrame(`Page ${page + 1} of ${basename(path)}`, 'TIFF', () =>
    withTiff(path, (tiff) => readTiffPage(tiff, page)),
  );

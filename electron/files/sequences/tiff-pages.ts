import { basename } from 'node:path';
import type { Frame } from '../../../core/frame.ts';
import { type TiffFile, openTiff } from '../images/tiff.ts';
import { decodedToFrame } from '../read-image.ts';
import { OpenFile } from './open-file.ts';

async function withTiff<Result>(
  path: string,
  use: (tiff: TiffFile) => Promise<Result>,
): Promise<Result> {
  const file = await OpenFile.open(path);
  try {
    const read = async (offset: number, length: number): Promise<ArrayBuffer> =>
      new Uint8Array(await file.read(offset, length)).buffer;
    return await use(await openTiff({ size: file.size, read }));
  } finally {
    await file.close();
  }
}

/** 1 for anything that is not a TIFF of several pages; reading it then says what it is. */
export const countPages = (path: string): Promise<number> =>
  withTiff(path, (tiff) => tiff.countPages()).then(
    (count) => Math.max(count, 1),
    () => 1,
  );

export const readPage = (path: string, page: number): Promise<Frame> =>
  decodedToFrame(`Page ${page + 1} of ${basename(path)}`, 'TIFF', () =>
    withTiff(path, (tiff) => tiff.readPage(page)),
  );

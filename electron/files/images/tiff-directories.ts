// Finds a TIFF's pages. The library would keep every directory, and recurse once for each.
import { ImageFlaw, truncated } from './decoded.ts';

/** A TIFF is read in pieces, since one of many pages may be larger than memory. */
export interface ByteSource {
  size: number;
  /** Gives less at the end of the file. */
  read(offset: number, length: number): Promise<ArrayBuffer>;
}

export const MOST_PAGES = 100_000;
/** As libtiff has it. */
const MOST_TAGS = 4096;
const SUBFILE_TYPE = 254;
const REDUCED = 1;
const WINDOW_BYTES = 4096;

export class TooManyPages extends ImageFlaw {}

export interface TiffPages {
  littleEndian: boolean;
  bigTiff: boolean;
  /** Of their directories. Thumbnails are left out, unless there is nothing else. */
  offsets: number[];
}

/** Stops at `wanted` pages, or where the chain breaks: the page there then says what is wrong. */
export async function findPages(file: ByteSource, wanted = Infinity): Promise<TiffPages> {
  let window = { start: 0, view: new DataView(await file.read(0, WINDOW_BYTES)) };
  if (window.view.byteLength < 16) throw truncated();
  const littleEndian = window.view.getUint16(0) === 0x4949;
  const version = window.view.getUint16(2, littleEndian);
  if (!(littleEndian || window.view.getUint16(0) === 0x4d4d) || ![42, 43].includes(version))
    throw new ImageFlaw('it is not a TIFF');
  const bigTiff = version === 43;
  const [countBytes, tagBytes, offsetBytes] = bigTiff ? [8, 20, 8] : [2, 12, 4];

  /** NaN past the end of the file. */
  async function numberAt(offset: number, bytes: number): Promise<number> {
    if (!(offset + bytes <= file.size)) return NaN;
    if (offset < window.start || offset + bytes > window.start + window.view.byteLength)
      window = { start: offset, view: new DataView(await file.read(offset, WINDOW_BYTES)) };
    const [{ view }, at] = [window, offset - window.start];
    if (bytes === 8) return Number(view.getBigUint64(at, littleEndian));
    return bytes === 4 ? view.getUint32(at, littleEndian) : view.getUint16(at, littleEndian);
  }

  // Each page names the next, so a damaged file can name one twice.
  const seen = new Set<number>();
  const offsets: number[] = [];
  let next = await numberAt(offsetBytes, offsetBytes);
  while (next > 0 && !seen.has(next) && offsets.length < wanted) {
    if (seen.add(next).size > MOST_PAGES) throw new TooManyPages(`it has over ${MOST_PAGES} pages`);
    const tags = await numberAt(next, countBytes);
    if (tags > MOST_TAGS && offsets.length + 1 === wanted) throw new Error('too many tags');
    // Tags are sorted, and this is the lowest.
    const first = next + countBytes;
    const isThumbnail =
      (await numberAt(first, 2)) === SUBFILE_TYPE &&
      ((await numberAt(first + 4 + offsetBytes, 4)) & REDUCED) !== 0;
    if (!isThumbnail) offsets.push(next);
    next = tags > MOST_TAGS ? 0 : await numberAt(first + tags * tagBytes, offsetBytes);
  }
  return { littleEndian, bigTiff, offsets: offsets.length > 0 ? offsets : [...seen] };
}

import { readFile, stat } from 'node:fs/promises';
import { LensletError } from '../../core/error.ts';
import { fileError } from './file-error.ts';

export async function readWhole(path: string, largestBytes: number): Promise<Buffer> {
  try {
    const status = await stat(path);
    // A device or a pipe might never end.
    const special = !status.isFile() && !status.isDirectory();
    if (special || (status.isFile() && status.size > largestBytes)) {
      const cause = special
        ? 'it is not a regular file'
        : `it is over ${largestBytes / 2 ** 20} MB`;
      throw new LensletError('cannot-read', {
        message: `Cannot read ${path}: ${cause}.`,
        tip: 'Check that it is the right file.',
      });
    }
    return await readFile(path);
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** Far above any calibration or settings file. */
const LARGEST_TEXT = 4 * 2 ** 20;

/** UTF-16 by its mark or its zero bytes, otherwise UTF-8, what an XML declares, or Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || second === 0)
    return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || first === 0)
    return new TextDecoder('utf-16be').decode(bytes);
  const western = new TextDecoder('windows-1252').decode(bytes);
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(western)?.[1] ?? 'utf-8';
  for (const encoding of ['utf-8', declared]) {
    try {
      return new TextDecoder(encoding, { fatal: true }).decode(bytes);
    } catch {
      // Not this encoding.
    }
  }
  return western;
}

export const readText = async (path: string): Promise<string> =>
  decodeText(await readWhole(path, LARGEST_TEXT));

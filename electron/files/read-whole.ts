import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { LensletError } from '../../core/error.ts';
import { decodeText, isUtf32 } from './decode-text.ts';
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

export type Warn = (message: string) => void;

/** `warn` hears of an encoding that had to be guessed. */
export async function readText(
  path: string,
  largestBytes = LARGEST_TEXT,
  warn?: Warn,
): Promise<string> {
  const bytes = await readWhole(path, largestBytes);
  if (isUtf32(bytes)) {
    throw new LensletError('cannot-read', {
      message: `Cannot read ${path}: it is saved as UTF-32.`,
      tip: 'Save it as UTF-8.',
    });
  }
  return decodeText(bytes, (word) =>
    warn?.(
      `${basename(path)} is not UTF-8, and is read as Windows-1252. If "${word.slice(0, 40)}" is misspelt, save it as UTF-8.`,
    ),
  );
}

// The lines of a results log, which an editor may have saved in another encoding.
import type { FileHandle } from 'node:fs/promises';
import { UNREADABLE_BYTE } from '../../core/json.ts';
import { type Utf16, decodeText, isUtf32, utf16Of } from '../files/decode-text.ts';

/** Even, so that a tail of UTF-16 can begin on a character. */
const TAIL_BYTES = 4 * 2 ** 20;
/** A file in UTF-16 may go on in UTF-8, if an earlier Lenslet added to it. */
const UTF8_RESULT = '{"version":';
const UNREADABLE_BYTES = new RegExp(UNREADABLE_BYTE, 'gu');

export type LogEncoding = Utf16 | 'utf-8';

async function bytesOf(file: FileHandle, from: number, to: number): Promise<Buffer> {
  const bytes = Buffer.alloc(to - from);
  return bytes.subarray(0, (await file.read(bytes, 0, bytes.length, from)).bytesRead);
}

async function encodingOf(file: FileHandle): Promise<LogEncoding | 'utf-32'> {
  const head = await bytesOf(file, 0, 4);
  if (isUtf32(head)) return 'utf-32';
  // A power cut can leave zeros, which are no text.
  return (head[0] || head[1] ? utf16Of(head) : null) ?? 'utf-8';
}

const tailStartOf = (size: number): number => Math.max(size + (size % 2) - TAIL_BYTES, 0);

export interface LastLines {
  lines: string[];
  /** False if the file has lines before these. */
  areAll: boolean;
  /** Lines in UTF-32 are left out. */
  hasUtf32: boolean;
}

export async function readLastLines(file: FileHandle): Promise<LastLines> {
  const [{ size }, encoding] = [await file.stat(), await encodingOf(file)];
  const from = tailStartOf(size);
  const tail = await bytesOf(file, from, size);
  const found = encoding === 'utf-8' ? 0 : tail.indexOf(UTF8_RESULT);
  const utf8At = found < 0 ? tail.length : found;
  const wide =
    encoding === 'utf-16le' || encoding === 'utf-16be'
      ? new TextDecoder(encoding).decode(tail.subarray(0, utf8At - (utf8At % 2)))
      : '';
  // Each by itself, so that a line in another code page spoils no other.
  const narrow = splitLines(tail.toString('latin1', utf8At)).map((line) =>
    decodeText(Buffer.from(line, 'latin1')).replace(UNREADABLE_BYTES, '\ufffd'),
  );
  const lines = [...splitLines(wide), ...narrow];
  // A tail begins within a line.
  return {
    lines: from > 0 ? lines.slice(1) : lines,
    areAll: from === 0,
    hasUtf32: encoding === 'utf-32',
  };
}

const splitLines = (text: string): string[] =>
  text === '' ? [] : text.replace(/\r?\n$/, '').split(/\r\n?|\n/);

export function encodeLine(line: string, encoding: LogEncoding): Buffer {
  const bytes = Buffer.from(`${line}\n`, encoding === 'utf-8' ? 'utf8' : 'utf16le');
  return encoding === 'utf-16be' ? bytes.swap16() : bytes;
}

/** The encoding that the file ends in, and the bytes that end its last line if that is open. */
export async function readEnding(
  file: FileHandle,
  size: number,
): Promise<{ encoding: LogEncoding; missing: Buffer }> {
  let encoding = await encodingOf(file);
  if (
    encoding === 'utf-32' ||
    (encoding !== 'utf-8' && (await bytesOf(file, tailStartOf(size), size)).includes(UTF8_RESULT))
  )
    encoding = 'utf-8';
  const lineEnd = encodeLine('', encoding);
  const halfCharacter = Buffer.alloc(size % lineEnd.length);
  const last = await bytesOf(file, Math.max(size - lineEnd.length, 0), size);
  const isWhole = size === 0 || (halfCharacter.length === 0 && last.equals(lineEnd));
  return { encoding, missing: Buffer.concat(isWhole ? [] : [halfCharacter, lineEnd]) };
}

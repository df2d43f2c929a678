// Text in whichever encoding it was saved. docs/formats.md has the rules.
import { UNREADABLE_BYTE } from '../../core/json.ts';

/** Hears the first word that was taken for Windows-1252, which nothing in a file confirms. */
type OnGuess = (word: string) => void;

/** Some versions of Node read Windows-1252 as Latin-1, so the 32 characters that differ are spelt out. */
const WESTERN_ROW = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const asWestern = (bytes: string): string =>
  bytes.replace(/[\x80-\x9f]/g, (byte) => WESTERN_ROW[byte.charCodeAt(0) - 0x80]);

/** Rare in Western text, and the first byte of most characters in Shift JIS. */
const FOREIGN_SIGNS = /[\x81-\x83\x86-\x89\x8b\x8d\x8f\x90\x98\x9b\x9d]/;
const COMMON_SIGNS = /^[ÄÖÜäöüßÅÆØåæøÉÈÀÇéèàçñµ°±×²³¼½¾«»\x80\x84\x85\x91-\x97\xa0]+$/;

/** Western words are mostly plain letters. In other scripts, few of a word's bytes are. */
function looksWestern(word: string): boolean {
  if (FOREIGN_SIGNS.test(word)) return false;
  if (word.length === 1 || COMMON_SIGNS.test(word)) return true;
  return /[a-z]/i.test(word) && !/[\x80-\xff]{4}/.test(word);
}

function strictly(encoding: string, bytes: Uint8Array): string | null {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return null;
  }
}

/** Word by word, so that a stray byte, or a line from another editor, spoils nothing else. */
function decodeMixed(bytes: string, onGuess?: OnGuess): string {
  const words = /(?<![a-z])[a-z]*[\x80-\xff][a-z\x80-\xff]*/gi;
  // "ß“" and "É»" happen to be UTF-8 as well, for letters that no name has.
  const asUtf8 = (word: string): string | null =>
    /[ßÉ]/.test(word) ? null : strictly('utf-8', Buffer.from(word, 'latin1'));
  const legacy = [...new Set(bytes.match(words))].filter((word) => asUtf8(word) === null);
  const isWestern = legacy.every(looksWestern);
  const isLegacy = new Set(legacy);
  const readLegacy = (word: string): string =>
    isWestern ? asWestern(word) : word.replace(/[\x80-\xff]/g, UNREADABLE_BYTE);
  if (isWestern && legacy.length > 0) onGuess?.(asWestern(legacy[0]));
  return bytes.replace(words, (word) =>
    isLegacy.has(word) ? readLegacy(word) : Buffer.from(word, 'latin1').toString(),
  );
}

export type Utf16 = 'utf-16le' | 'utf-16be';

/** By a byte-order mark, or else by the zero in a plain first character. */
export function utf16Of([first, second]: Uint8Array): Utf16 | null {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : null;
}

export const isUtf32 = (bytes: Buffer): boolean =>
  ['fffe0000', '0000feff'].includes(bytes.toString('hex', 0, 4));

/** Text that was saved again as UTF-8 keeps its old declaration, so UTF-8 comes first. */
export function decodeText(bytes: Uint8Array, onGuess?: OnGuess): string {
  const utf16 = utf16Of(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  const utf8 = strictly('utf-8', bytes);
  if (utf8 !== null) return utf8;
  const raw = Buffer.from(bytes).toString('latin1');
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(raw.slice(0, 200))?.[1];
  const stated = declared && !/^utf/i.test(declared) ? strictly(declared, bytes) : null;
  return stated ?? decodeMixed(raw.replace(/^\xef\xbb\xbf/, ''), onGuess);
}

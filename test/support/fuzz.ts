import * as fc from 'fast-check';
import { LensletError } from '../../core/error.ts';

/** LENSLET_FUZZ=50 makes every run 50 times as long, and LENSLET_FUZZ_SEED makes it another. */
export const runs = (usual) => ({
  numRuns: Math.ceil(usual * Number(process.env.LENSLET_FUZZ ?? 1)),
  seed: Number(process.env.LENSLET_FUZZ_SEED ?? 20261221),
});

export const FUZZ_TIME = { timeout: 60_000 * Number(process.env.LENSLET_FUZZ ?? 1) };

/** Without fast-check's liking for the ends, where little of a file is. */
const place = fc.noBias(fc.nat(2 ** 20));

const word = fc
  .tuple(
    fc.constantFrom(0, 1, 2, 16, 255, 256, 4000, 32768, 65535, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1),
    fc.constantFrom(2, 4),
    fc.boolean(),
  )
  .map(([value, length, bigEndian]) => {
    const bytes = Buffer.alloc(length);
    bytes.writeUIntLE(value % 256 ** length, 0, length);
    return bigEndian ? bytes.reverse() : bytes;
  });

const token = fc
  .constantFrom(
    ...'<>/&"\'{}[],:-.#\n\0\\',
    ...['<a>', '</x>', '<!--', '<![CDATA[', '<!DOCTYPE a [', '&#0;', '<__proto__/>', '/*', '//'],
    ...['null', '1e999', '-1', '99999999999', '0,5', 'ä', '\ufeff'],
  )
  .map((text) => Buffer.from(text));

/** The bytes with a few places overwritten, added or cut out; half of them near an end, where headers are. */
export const mutated = (bytes) =>
  fc
    .array(
      fc.record({
        at: place,
        part: fc.constantFrom('any', 'any', 'start', 'end'),
        put: fc.oneof(word, token, fc.uint8Array({ maxLength: 2 })),
        cut: fc.option(fc.nat(30), { freq: 2 }),
        keepsLength: fc.boolean(),
      }),
      { minLength: 1, maxLength: 3 },
    )
    .map((edits) =>
      edits.reduce((before, { at, part, put, cut, keepsLength }) => {
        const within = at % (Math.min(before.length, part === 'any' ? Infinity : 200) || 1);
        const from = part === 'end' ? before.length - within : within;
        const to = from + (keepsLength ? put.length : (cut ?? put.length));
        return Buffer.concat([before.subarray(0, from), put, before.subarray(to)]);
      }, bytes),
    );

export const oddValue = fc.oneof(
  fc.constantFrom(undefined, null, true, '', '1,5', 0, -1, 0.5, 1e9, 2 ** 53, -1e308, [], {}, [[]]),
  fc.constantFrom('__proto__', 'constructor', 'a'.repeat(5000)),
  fc.nat(300),
  fc.jsonValue({ maxDepth: 2 }),
);

const pathsIn = (value) =>
  value?.constructor === Object || Array.isArray(value)
    ? Object.keys(value).flatMap((key) => [[key], ...pathsIn(value[key]).map((p) => [key, ...p])])
    : [];

function replaced(value, [key, ...rest], other) {
  if (key === undefined) return other;
  const copy = Array.isArray(value) ? [...value] : { ...value };
  copy[key] = replaced(copy[key], rest, other);
  return copy;
}

/** The value with one or two of its parts, at any depth, replaced. */
export const withOddParts = (value, odd = oddValue) =>
  fc
    .array(fc.tuple(fc.noBias(fc.constantFrom([], ...pathsIn(value))), odd), {
      minLength: 1,
      maxLength: 2,
    })
    .map((edits) => edits.reduce((all, [path, other]) => replaced(all, path, other), value));

/** Damaged as bytes, or well-formed with odd values. */
export const mutatedJson = (bytes) =>
  fc.oneof(
    mutated(bytes),
    withOddParts(JSON.parse(bytes)).map((value) => Buffer.from(JSON.stringify(value) ?? '')),
  );

/** What a slip in our code says, even when it is wrapped as a file's flaw. */
const SLIP =
  /Cannot read prop|is not a function|is not iterable|call stack|(?<!received )undefined|\[object /;

/** The result, or null for a refusal with a cause and a tip. Any other failure is thrown on. */
export async function readOrRefused(read, slip = SLIP) {
  try {
    return await read();
  } catch (error) {
    const isClear = error instanceof LensletError && error.code !== 'internal' && error.tip;
    if (isClear && !slip.test(error.message)) return null;
    throw error;
  }
}

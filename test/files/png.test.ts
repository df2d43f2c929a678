import { deflateSync } from 'node:zlib';
import * as fc from 'fast-check';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { decodePng } from '../../electron/files/images/png.ts';
import { pngOf } from '../support/image-files.ts';

const CHANNELS = { 0: 1, 2: 3, 4: 2, 6: 4 };
const idat = (bytes) => ['IDAT', deflateSync(Buffer.from(bytes))];

test('any filters on any bytes give the samples that another decoder gives', () =>
  fc.assert(
    fc.asyncProperty(
      fc.record({
        width: fc.integer({ min: 1, max: 9 }),
        depth: fc.constantFrom(8, 16),
        colourType: fc.constantFrom(0, 2, 4, 6),
      }),
      fc.array(fc.tuple(fc.nat(4), fc.uint8Array({ minLength: 72, maxLength: 72 })), {
        minLength: 1,
      }),
      async (header, rows) => {
        const rowBytes = (header.width * CHANNELS[header.colourType] * header.depth) / 8;
        const filtered = rows.flatMap(([filter, bytes]) => [filter, ...bytes.slice(0, rowBytes)]);
        const png = pngOf({ ...header, height: rows.length }, [idat(filtered)]);
        expect((await decodePng(png)).samples).toEqual(decode(png).data);
      },
    ),
  ));

test('an interlaced picture with a palette of two bits, too small for some passes', async () => {
  const palette = ['PLTE', Buffer.of(0, 0, 0, 10, 11, 12, 20, 21, 22, 30, 31, 32)];
  const header = { width: 3, height: 2, depth: 2, colourType: 3, interlaced: 1 };
  // The first row comes as its pixels 0, 2 and 1, a pass each; the second row comes whole.
  const passes = [0, 1 << 6, 0, 3 << 6, 0, 2 << 6, 0, 0b00_11_01_00];
  const { samples } = await decodePng(pngOf(header, [palette, idat(passes)]));
  expect(samples.filter((_, i) => i % 3 === 0)).toEqual(Uint8Array.of(10, 20, 30, 0, 30, 10));
});

test.each([
  ['unknown filter', {}, [idat([5, 0])]],
  ['no palette', { colourType: 3 }, [idat([0, 0])]],
  ['not in the palette', { colourType: 3 }, [['PLTE', Buffer.of(1, 2, 3)], idat([0, 1])]],
])('%s is refused', (cause, header, chunks) =>
  expect(decodePng(pngOf({ width: 1, height: 1, ...header }, chunks))).rejects.toThrow(cause),
);

import UTIF, { type IFD } from 'utif2';
import type { ScalarMap } from '../../../core/frame.ts';
import { type Decoded, ImageFlaw, checkSize, truncated } from './decoded.ts';

const TAG = {
  width: 256,
  height: 257,
  bits: 258,
  compression: 259,
  photometric: 262,
  stripOffsets: 273,
  channels: 277,
  rowsPerStrip: 278,
  stripBytes: 279,
  planar: 284,
  tileOffsets: 324,
  tileBytes: 325,
  sampleFormat: 339,
} as const;
type Tag = keyof typeof TAG;

/** None, LZW, Deflate by both its numbers, PackBits. */
const COMPRESSIONS = [1, 5, 8, 32946, 32773];
const WHITE_IS_ZERO = 0;
const RGB = 2;
const PALETTE = 3;
const FLOAT = 3;

const tag = (page: IFD, name: Tag): number[] =>
  Array.from((page[`t${TAG[name]}`] ?? []) as number[]);

function checkPage(page: IFD, fileSize: number): void {
  const offsets = [...tag(page, 'stripOffsets'), ...tag(page, 'tileOffsets')];
  const lengths = [...tag(page, 'stripBytes'), ...tag(page, 'tileBytes')];
  if (offsets.length === 0 || offsets.some((offset, i) => offset + (lengths[i] ?? 0) > fileSize)) {
    throw truncated();
  }
  const [bits = 1] = tag(page, 'bits');
  const [compression = 1] = tag(page, 'compression');
  const [sampleFormat = 1] = tag(page, 'sampleFormat');
  if (sampleFormat !== 1) {
    const kind =
      sampleFormat === FLOAT ? 'floating-point values, as depth maps do' : 'signed values';
    throw new ImageFlaw(`it holds ${kind}`);
  }
  if (bits !== 8 && bits !== 16) throw new ImageFlaw(`it has ${bits}-bit samples, not 8 or 16`);
  if (!COMPRESSIONS.includes(compression)) {
    throw new ImageFlaw(`its compression (${compression}) is not LZW, Deflate or PackBits`);
  }
  if (tag(page, 'photometric')[0] > PALETTE) throw new ImageFlaw('it is neither grey nor RGB');
  if (tag(page, 'planar')[0] === 2 && tag(page, 'channels')[0] > 1) {
    throw new ImageFlaw('its colours are stored in separate planes');
  }
}

export function decodeTiff(bytes: Buffer): Decoded {
  const firstPage =
    bytes.length < 8 ? Infinity : bytes[0] === 0x49 ? bytes.readUInt32LE(4) : bytes.readUInt32BE(4);
  if (firstPage + 6 > bytes.length) throw truncated();
  const file = new Uint8Array(bytes).buffer;
  const [page] = UTIF.decode(file);
  const size = { width: tag(page, 'width')[0], height: tag(page, 'height')[0] };
  checkSize(size);
  checkPage(page, bytes.length);
  UTIF.decodeImage(file, page);

  const [photometric = RGB] = tag(page, 'photometric');
  if (photometric === PALETTE) return { ...size, channels: 4, samples: UTIF.toRGBA8(page) };
  // The decoder leaves 16-bit samples little-endian, whatever the file's order.
  const samples =
    tag(page, 'bits')[0] === 16 ? new Uint16Array(new Uint8Array(page.data).buffer) : page.data;
  if (photometric === WHITE_IS_ZERO) samples.forEach((value, i) => (samples[i] = ~value));
  return { ...size, channels: tag(page, 'channels')[0] ?? 1, samples };
}

/** One strip of little-endian float32, which the TIFF library cannot write. */
export function encodeFloatTiff({ width, height, values }: ScalarMap): Uint8Array {
  const pixelsAt = 144;
  const entries: [Tag, number][] = [
    ['width', width],
    ['height', height],
    ['bits', 32],
    ['compression', 1],
    ['photometric', 1],
    ['stripOffsets', pixelsAt],
    ['channels', 1],
    ['rowsPerStrip', height],
    ['stripBytes', values.byteLength],
    ['sampleFormat', FLOAT],
  ];
  const longs: Tag[] = ['width', 'height', 'stripOffsets', 'rowsPerStrip', 'stripBytes'];
  const file = Buffer.alloc(pixelsAt + values.byteLength);
  file.write('II*\0\x08', 'latin1');
  file.writeUInt16LE(entries.length, 8);
  entries.forEach(([name, value], i) => {
    file.writeUInt16LE(TAG[name], 10 + 12 * i);
    file.writeUInt16LE(longs.includes(name) ? 4 : 3, 12 + 12 * i);
    file.writeUInt32LE(1, 14 + 12 * i);
    file.writeUInt32LE(value, 18 + 12 * i);
  });
  file.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), pixelsAt);
  return file;
}

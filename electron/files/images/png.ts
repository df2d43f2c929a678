import { deflateSync } from 'node:zlib';
import { convertIndexedToRgb, decode, encode } from 'fast-png';
import { nativeBytes } from '../../../native/bytes.ts';
import { type Decoded, ImageFlaw, checkSize, truncated } from './decoded.ts';
import { inflateAtMost } from './inflate.ts';

const SIGNATURE_BYTES = 8;
/** Length and name come before a chunk's data, and a checksum after it. */
const [LEAD_BYTES, CHECKSUM_BYTES] = [8, 4];
const CHANNELS: Partial<Record<number, number>> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };
const PALETTE = 3;
/** Left, top, and the steps across and down, of each pass. */
const ONE_PASS = [[0, 0, 1, 1]];
const INTERLACED = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

const dataOf = (chunk: Buffer): Buffer => chunk.subarray(LEAD_BYTES, -CHECKSUM_BYTES);

/** Without a checksum, which the decoder is not asked to read. */
function chunkOf(name: string, data: Uint8Array): Uint8Array[] {
  const lead = Buffer.from(`    ${name}`);
  lead.writeUInt32BE(data.length);
  return [lead, data, Buffer.alloc(CHECKSUM_BYTES)];
}

/** Only those that make the pixels: profiles and texts may be damaged, or unpack to any size. */
function readChunks(bytes: Buffer): { header: Buffer; palette: Buffer[]; packed: Buffer } {
  const found: Partial<Record<string, Buffer>> = {};
  const packed = Buffer.allocUnsafe(bytes.length);
  let packedBytes = 0;
  for (let at = SIGNATURE_BYTES; at + LEAD_BYTES <= bytes.length;) {
    const name = bytes.toString('latin1', at + 4, at + LEAD_BYTES);
    if (name === 'IEND') {
      const { IHDR: header, PLTE: palette } = found;
      if (header?.length !== LEAD_BYTES + 13 + CHECKSUM_BYTES) throw new Error('no header');
      return { header, palette: palette ? [palette] : [], packed: packed.subarray(0, packedBytes) };
    }
    const chunk = bytes.subarray(at, (at += LEAD_BYTES + bytes.readUInt32BE(at) + CHECKSUM_BYTES));
    if (name === 'IDAT') packedBytes += dataOf(chunk).copy(packed, packedBytes);
    else if (name === 'IHDR' || name === 'PLTE') found[name] ??= chunk;
  }
  throw truncated();
}

/** What the pixels unpack to: rows that each start with a byte for their filter. */
function filteredBytesOf(header: Buffer): number {
  const [width, height] = [header.readUInt32BE(0), header.readUInt32BE(4)];
  const [depth, colourType, , , interlaced] = header.subarray(8);
  checkSize({ width, height });
  if (depth < 8 && (colourType !== PALETTE || interlaced))
    throw new ImageFlaw(`it has ${depth}-bit samples, not 8 or 16`);
  const channels = CHANNELS[colourType];
  if (!channels || depth > 16) throw new Error('unknown kind of pixel');
  return (interlaced ? INTERLACED : ONE_PASS).reduce((sum, [left, top, across, down]) => {
    const rowBytes = Math.ceil((Math.ceil((width - left) / across) * channels * depth) / 8);
    return rowBytes > 0 ? sum + (1 + rowBytes) * Math.ceil((height - top) / down) : sum;
  }, 0);
}

export async function decodePng(bytes: Buffer): Promise<Decoded> {
  const { header, palette, packed } = readChunks(bytes);
  const filteredBytes = filteredBytesOf(dataOf(header));
  // The pixels have zlib's own checksum.
  for (const chunk of [header, ...palette]) {
    const stated = chunk.readUInt32BE(chunk.length - CHECKSUM_BYTES);
    if ((await nativeBytes().checksum(chunk.subarray(4, -CHECKSUM_BYTES))) !== stated)
      throw new Error('wrong checksum');
  }
  if (palette.some((chunk) => dataOf(chunk).length > 3 * 256)) throw new Error('overlong palette');
  // The library unpacks without a bound, and fills missing rows silently. So it gets them unpacked.
  const filtered = inflateAtMost(packed, filteredBytes);
  if (filtered.length < filteredBytes) throw truncated();
  const png = decode(
    Buffer.concat([
      bytes.subarray(0, SIGNATURE_BYTES),
      header,
      ...palette,
      ...chunkOf('IDAT', deflateSync(filtered, { level: 0, chunkSize: 2 ** 20 })),
      ...chunkOf('IEND', new Uint8Array()),
    ]),
  );
  const { width, height } = png;
  if (png.palette && png.channels === 1) {
    return { width, height, channels: png.palette[0].length, samples: convertIndexedToRgb(png) };
  }
  if (dataOf(header)[9] === PALETTE) throw new Error('no palette');
  const samples = png.data instanceof Uint8ClampedArray ? new Uint8Array(png.data) : png.data;
  return { width, height, channels: png.channels, samples };
}

export function encodePng({ width, height, channels, samples }: Decoded): Uint8Array {
  const depth = samples instanceof Uint16Array ? 16 : 8;
  // Sensor noise does not compress, so more effort only takes time.
  return encode({ width, height, channels, depth, data: samples }, { zlib: { level: 3 } });
}

import { convertIndexedToRgb, decode, encode } from 'fast-png';
import { type Decoded, ImageFlaw, checkSize, truncated } from './decoded.ts';

export function decodePng(bytes: Buffer): Decoded {
  if (bytes.length < 33 || !bytes.includes('IEND')) throw truncated();
  checkSize({ width: bytes.readUInt32BE(16), height: bytes.readUInt32BE(20) });
  const png = decode(bytes, { checkCrc: true });
  const { width, height } = png;
  if (png.palette && png.channels === 1) {
    return { width, height, channels: png.palette[0].length, samples: convertIndexedToRgb(png) };
  }
  if (png.depth < 8) throw new ImageFlaw(`it has ${png.depth}-bit samples, not 8 or 16`);
  const samples = png.data instanceof Uint8ClampedArray ? new Uint8Array(png.data) : png.data;
  return { width, height, channels: png.channels, samples };
}

export function encodePng({ width, height, channels, samples }: Decoded): Uint8Array {
  const depth = samples instanceof Uint16Array ? 16 : 8;
  // Sensor noise does not compress, so more effort only takes time.
  return encode({ width, height, channels, depth, data: samples }, { zlib: { level: 3 } });
}

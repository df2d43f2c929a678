import { GeoTIFF, type GeoTIFFImage } from 'geotiff';
import { type Decoded, ImageFlaw, checkSize, truncated } from './decoded.ts';

const [WHITE_IS_ZERO, RGB, PALETTE] = [0, 2, 3];
const [UNSIGNED, FLOAT] = [1, 3];

/** A TIFF is read in pieces, since one of many pages may be larger than memory. */
export interface ByteSource {
  size: number;
  /** Gives less at the end of the file. */
  read(offset: number, length: number): Promise<ArrayBuffer>;
}

/** The library reports data that ends too soon as a RangeError from deep inside. */
async function orTruncated<Result>(work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof RangeError ? truncated() : error;
  }
}

async function checkPage(page: GeoTIFFImage, fileSize: number): Promise<void> {
  const { fileDirectory, isTiled } = page;
  const offsets = await fileDirectory.loadValue(isTiled ? 'TileOffsets' : 'StripOffsets');
  const lengths = await fileDirectory.loadValue(isTiled ? 'TileByteCounts' : 'StripByteCounts');
  if (
    !offsets ||
    !lengths ||
    Array.from(offsets).some((offset, i) => offset + lengths[i] > fileSize)
  ) {
    throw truncated();
  }
  checkSize({ width: page.getWidth(), height: page.getHeight() });
  checkSize({ width: page.getTileWidth(), height: page.getTileHeight() });
  if (page.getSampleFormat() !== UNSIGNED) {
    const kind =
      page.getSampleFormat() === FLOAT
        ? 'floating-point values, as depth maps do'
        : 'signed values';
    throw new ImageFlaw(`it holds ${kind}`);
  }
  const bits = page.getBitsPerSample();
  if (bits < 8 || bits > 16) throw new ImageFlaw(`it has ${bits}-bit samples, not 8 to 16`);
  if (page.getSamplesPerPixel() > 4) throw new ImageFlaw('it has more than four channels');
}

async function decodePage(page: GeoTIFFImage, fileSize: number): Promise<Decoded> {
  await checkPage(page, fileSize);
  const size = { width: page.getWidth(), height: page.getHeight() };
  const photometric = page.fileDirectory.getValue('PhotometricInterpretation') ?? RGB;
  if (photometric > PALETTE) throw new ImageFlaw('it is neither grey nor RGB');
  const samples = (await page.readRasters({ interleave: true })) as Uint8Array | Uint16Array;
  if (photometric === PALETTE) {
    const palette = (await page.fileDirectory.loadValue('ColorMap')) ?? [];
    const colours = new Uint8Array(3 * samples.length);
    for (let i = 0; i < colours.length; i++) {
      colours[i] = palette[((i % 3) * palette.length) / 3 + samples[Math.floor(i / 3)]] >> 8;
    }
    return { ...size, channels: 3, samples: colours };
  }
  const bits = page.getBitsPerSample();
  if (photometric === WHITE_IS_ZERO)
    samples.forEach((value, i) => (samples[i] = 2 ** bits - 1 - value));
  return {
    ...size,
    channels: page.getSamplesPerPixel(),
    samples,
    bits: bits < 16 ? bits : undefined,
  };
}

export interface TiffFile {
  countPages(): Promise<number>;
  readPage(index: number): Promise<Decoded>;
}

export async function openTiff(bytes: ByteSource): Promise<TiffFile> {
  const source = {
    fileSize: bytes.size,
    fetch: (slices: { offset: number; length: number }[]) =>
      Promise.all(slices.map(({ offset, length }) => bytes.read(offset, length))),
  };
  const file = await orTruncated(() =>
    // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- the class is not exported
    GeoTIFF.fromSource(source as Parameters<typeof GeoTIFF.fromSource>[0]),
  );
  return {
    async countPages() {
      // Each page names the next, so a damaged file can name one twice.
      const seen = new Set<number>();
      for (let next = file.firstIFDOffset; next !== 0 && !seen.has(next);) {
        seen.add(next);
        const directory = await file.requestIFD(seen.size - 1).catch(() => null);
        next = directory?.nextIFDByteOffset ?? 0;
      }
      return seen.size;
    },
    readPage: (index) =>
      orTruncated(async () => decodePage(await file.getImage(index), bytes.size)),
  };
}

/** The first page. */
export async function decodeTiff(bytes: Buffer): Promise<Decoded> {
  const read = (offset: number, length: number): Promise<ArrayBuffer> =>
    Promise.resolve(new Uint8Array(bytes.subarray(offset, offset + length)).buffer);
  return (await openTiff({ size: bytes.length, read })).readPage(0);
}

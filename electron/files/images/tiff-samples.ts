// Puts a TIFF page together from its strips or tiles. The library's own way misreads big-endian
// files that have a predictor or packed samples, and leaves missing strips black.
import type { GeoTIFFImage } from 'geotiff';
import { MOST_PIXELS } from '../../../core/frame.ts';
import { ImageFlaw, truncated } from './decoded.ts';
import { codecOf } from './tiff-codecs.ts';
import type { ByteSource } from './tiff-directories.ts';

const [NO_PREDICTOR, DIFFERENCES] = [1, 2];
const SEPARATE_PLANES = 2;
/** The largest image in the smallest tiles that TIFF allows, of 16 x 16. */
const MOST_BLOCKS = 2 ** 21;

type Samples = Uint8Array | Uint16Array;

/** Fills `row` from the bytes at `at`. Packed samples have their highest bit first in either order. */
function readRow(bytes: Uint8Array, at: number, bits: number, little: boolean, row: Samples): void {
  if (bits === 8) return row.set(bytes.subarray(at, at + row.length));
  const [high, low] = little ? [at + 1, at] : [at, at + 1];
  for (let i = 0; bits === 16 && i < row.length; i++)
    row[i] = (bytes[high + 2 * i] << 8) | bytes[low + 2 * i];
  for (let i = 0; bits < 16 && i < row.length; i++) {
    const first = at + ((i * bits) >> 3);
    const three = (bytes[first] << 16) | (bytes[first + 1] << 8) | bytes[first + 2];
    row[i] = (three >> (24 - bits - ((i * bits) & 7))) & ((1 << bits) - 1);
  }
}

/** Interleaved. The page's size, bits and channels must have been checked. */
export async function readSamples(page: GeoTIFFImage, file: ByteSource): Promise<Samples> {
  const { fileDirectory, isTiled, littleEndian } = page;
  const [width, height, bits] = [page.getWidth(), page.getHeight(), page.getBitsPerSample()];
  const [blockWidth, blockHeight] = [page.getTileWidth(), page.getTileHeight()];
  const [across, down] = [Math.ceil(width / blockWidth), Math.ceil(height / blockHeight)];
  const channels = page.getSamplesPerPixel();
  const planes = page.planarConfiguration === SEPARATE_PLANES ? channels : 1;
  const together = channels / planes;
  const rowBytes = Math.ceil((blockWidth * together * bits) / 8);
  const blocks = across * down * planes;
  if (blocks > MOST_BLOCKS || across * blockWidth * down * blockHeight > 2 * MOST_PIXELS)
    throw new ImageFlaw('its tiles do not fit its size');

  const offsets = await fileDirectory.loadValue(isTiled ? 'TileOffsets' : 'StripOffsets');
  const lengths = await fileDirectory.loadValue(isTiled ? 'TileByteCounts' : 'StripByteCounts');
  if (!offsets || !lengths) throw truncated();
  for (let i = 0; i < blocks; i++)
    if (!(lengths[i] > 0 && offsets[i] + lengths[i] <= file.size)) throw truncated();
  const predictor = (await fileDirectory.loadValue('Predictor')) || NO_PREDICTOR;
  if (predictor > DIFFERENCES) throw new ImageFlaw('its predictor is for floating-point values');
  const unpack = await codecOf(page);

  const Samples = bits > 8 ? Uint16Array : Uint8Array;
  const samples = new Samples(width * height * channels);
  const row = new Samples(blockWidth * together);
  const blockBytes = rowBytes * blockHeight;
  for (let block = 0; block < blocks; block++) {
    const left = (block % across) * blockWidth;
    const top = (Math.floor(block / across) % down) * blockHeight;
    const plane = Math.floor(block / (across * down));
    const rows = Math.min(blockHeight, height - top);
    const count = Math.min(blockWidth, width - left) * together;
    // No coding takes this much more than the pixels, so the rest need not be read.
    const packed = await file.read(offsets[block], Math.min(lengths[block], 4 * blockBytes + 4096));
    const bytes = await unpack(new Uint8Array(packed), blockBytes);
    if (bytes.length < rows * rowBytes) throw truncated();
    for (let y = 0; y < rows; y++) {
      readRow(bytes, y * rowBytes, bits, littleEndian, row);
      for (let i = together; predictor === DIFFERENCES && i < count; i++)
        row[i] += row[i - together];
      const start = ((top + y) * width + left) * channels + plane;
      if (planes === 1) samples.set(row.subarray(0, count), start);
      else for (let i = 0; i < count; i++) samples[start + i * planes] = row[i];
    }
  }
  return samples;
}

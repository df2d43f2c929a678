import { constants, inflateSync } from 'node:zlib';
import { errorCode } from '../file-error.ts';
import { overlong, truncated } from './decoded.ts';

/** Some writers leave a little over, which other readers ignore too. */
const SLACK_BYTES = 65536;
/** Several pieces cost a copy, but the first is taken before the header's claim is borne out. */
const LARGEST_PIECE = 2 ** 25;

/** Stops soon after the bytes that the header promised, however many the data would unpack to. */
export function inflateAtMost(packed: Uint8Array, expectedBytes: number): Buffer {
  try {
    return inflateSync(packed, {
      maxOutputLength: expectedBytes + SLACK_BYTES,
      chunkSize: Math.max(Math.min(expectedBytes + 1, LARGEST_PIECE), constants.Z_MIN_CHUNK),
    });
  } catch (error) {
    if (errorCode(error) === 'ERR_BUFFER_TOO_LARGE') throw overlong();
    throw errorCode(error) === 'Z_BUF_ERROR' ? truncated() : error;
  }
}

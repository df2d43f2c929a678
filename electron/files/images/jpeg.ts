import { decode } from 'jpeg-js';
import { MOST_PIXELS } from '../../../core/frame.ts';
import { type Decoded, truncated } from './decoded.ts';

const START_OF_SCAN = Buffer.from([0xff, 0xda]);
const END_OF_IMAGE = Buffer.from([0xff, 0xd9]);

export function decodeJpeg(bytes: Buffer): Decoded {
  if (bytes.lastIndexOf(END_OF_IMAGE) <= bytes.lastIndexOf(START_OF_SCAN)) throw truncated();
  const { width, height, data } = decode(bytes, {
    useTArray: true,
    formatAsRGBA: false,
    tolerantDecoding: false,
    maxResolutionInMP: MOST_PIXELS / 1e6,
    maxMemoryUsageInMB: 4096,
  });
  return { width, height, channels: 3, samples: data };
}

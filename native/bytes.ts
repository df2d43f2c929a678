import type { SampleCoding } from '../core/pixel-format.ts';
import { lazyAddon } from './addon.ts';

export const nativeBytes = lazyAddon<{
  unpack(
    bytes: Uint8Array,
    coding: Omit<SampleCoding, 'layout'>,
    rows: number,
    samplesPerRow: number,
    rowBytes: number,
  ): Uint16Array;
  /** As `to.set(from)`, which copies shared memory a byte at a time. */
  copy(from: Uint8Array, to: Uint8Array): void;
  /** zlib's CRC-32, on another thread. Leave the bytes alone until it settles. */
  checksum(bytes: Uint8Array): Promise<number>;
  /** How far into the bytes the first 4096-byte page begins. */
  pageOffset(bytes: Uint8Array): number;
}>('lenslet');

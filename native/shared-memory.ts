import { lazyAddon } from './addon.ts';

/** Calls copy, and block only for that. */
export interface SegmentReader {
  read(into: Uint8Array, offset: number): void;
  close(): void;
}

export interface SegmentWriter extends SegmentReader {
  /** With this process's id, what a reader opens the segment by. */
  key(): number;
  write(from: Uint8Array, offset: number): void;
}

const addon = lazyAddon<{
  Segment: {
    new (size: number): SegmentWriter;
    new (size: number, processId: number, key: number): SegmentReader;
  };
}>('shared_memory');

export const createSegment = (size: number): SegmentWriter => new (addon().Segment)(size);

export const openSegment = (size: number, processId: number, key: number): SegmentReader =>
  new (addon().Segment)(size, processId, key);

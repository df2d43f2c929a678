import type { RawFormat } from '../pixel-format.ts';

/** Where frames lie in a file of unknown make. */
export interface RawLayout extends RawFormat {
  /** Bytes before the first frame. */
  offset: number;
  /** Bytes from the start of one frame to that of the next. */
  stride: number;
}

import type { Frame } from '../../core/frame.ts';
import type { FrameInfo } from '../../core/pixel-format.ts';

export interface Taken {
  /** In its sequence; null for a camera's. */
  index: number | null;
  /** The frame, or why there is none. */
  got: { frame: Frame; info: FrameInfo } | string;
  skipped: number;
}

/** The frames of one job. */
export interface FrameRun {
  /** Null if the job is winding down and no frame is under way. Rejects if the camera is lost. */
  next(): Promise<Taken | null>;
  windDown(): void;
  /** Gives the number of frames that were skipped after the last one taken. */
  end(): number;
}

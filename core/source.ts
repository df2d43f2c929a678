import { z } from 'zod';
import type { Notice } from './error.ts';
import { BAYER_ORDERS, type FrameFormat } from './frame.ts';
import type { Calibration } from './grid/calibration.ts';

const path = z.string().min(1).max(4096);

export const openRequestSchema = z.object({
  /** Null opens the sample. */
  path: path.nullable(),
  /** Left out, these two are looked for beside the frame; with null, none is used. */
  calibration: path.nullable().optional(),
  white: path.nullable().optional(),
  bayer: z.enum(BAYER_ORDERS).optional(),
});
export type OpenRequest = z.infer<typeof openRequestSchema>;

/** What is known of an opened frame, without its pixels. */
export interface SourceInfo {
  name: string;
  request: OpenRequest;
  format: FrameFormat;
  /** Null for a plain image; `plainReason` then says why. */
  calibration: Calibration | null;
  plainReason: string | null;
  gridFrom: 'file' | 'refined' | 'image' | 'simulator' | null;
  calibrationPath: string | null;
  whitePath: string | null;
  notices: Notice[];
}

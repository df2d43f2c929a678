import type { BayerOrder } from './frame.ts';

export type ErrorCode =
  | 'bad-calibration'
  | 'bad-image'
  | 'bad-recipe'
  | 'bad-request'
  | 'bad-rois'
  | 'bad-sequence'
  | 'binding'
  | 'calibration-mismatch'
  | 'camera'
  | 'camera-lost'
  | 'cancelled'
  | 'cannot-read'
  | 'cannot-write'
  | 'damaged-frame'
  | 'exists'
  | 'foreign-file'
  | 'format-mismatch'
  | 'internal'
  | 'no-lens-grid'
  | 'unavailable'
  | 'white-mismatch'
  | 'wrong-state';

/** An error as data, so that it can cross a thread or a socket. */
export interface Problem {
  code: ErrorCode;
  /** What happened, and to which file. */
  message: string;
  /** What to do next. */
  tip: string;
}

/** Something the user should know about work that succeeded. */
export interface Notice {
  level: 'info' | 'warning';
  message: string;
  /** For a mosaic that is read as mono: the orders that it may have. */
  bayerOrders?: BayerOrder[];
  /** It tells of a guess, which this choice of the user's replaces. */
  unless?: 'sampleBits';
}

export class LensletError extends Error implements Problem {
  override readonly name = 'LensletError';
  readonly code: ErrorCode;
  readonly tip: string;

  constructor(code: ErrorCode, { message, tip }: Omit<Problem, 'code'>) {
    super(message);
    this.code = code;
    this.tip = tip;
  }
}

export const cancelledError = (): LensletError =>
  new LensletError('cancelled', { message: 'The work was cancelled.', tip: 'Start it again.' });

export const isCancelled = (error: unknown): boolean =>
  error instanceof LensletError && error.code === 'cancelled';

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

export const stackOf = (error: unknown): string =>
  (error instanceof Error && error.stack) || String(error);

export const REPORT_TIP =
  'Please report this, with Help > Diagnostics from the app or the output of `lenslet doctor`.';

export function toProblem(error: unknown): Problem {
  if (error instanceof LensletError) {
    return { code: error.code, message: error.message, tip: error.tip };
  }
  return {
    code: 'internal',
    message: `Lenslet failed unexpectedly: ${messageOf(error)}`,
    tip: REPORT_TIP,
  };
}

/** For a place that has room for just one text. */
export function messageWithTip(error: unknown): string {
  const { message, tip } = toProblem(error);
  return `${message} ${tip}`;
}

export const fromProblem = (problem: Problem): LensletError =>
  new LensletError(problem.code, problem);

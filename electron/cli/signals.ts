import { constants } from 'node:os';
import { removeDrafts } from '../files/write-whole.ts';

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** For a command that just ends when interrupted, but should leave no half-written file behind. */
export function removeDraftsOnSignals(): void {
  for (const signal of STOP_SIGNALS) {
    process.once(signal, () => {
      removeDrafts();
      process.exit(128 + constants.signals[signal]);
    });
  }
}

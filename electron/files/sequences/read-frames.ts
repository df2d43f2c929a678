import { LensletError } from '../../../core/error.ts';
import type { RawFrame } from '../../../core/pixel-format.ts';
import { ReadAhead } from './read-ahead.ts';
import type { Sequence } from './sequence.ts';

/** Those frames in turn, read ahead. One that cannot be read is reported and passed over. */
export async function* readFrames(
  sequence: Sequence,
  indices: number[],
  onDamaged: (index: number, error: LensletError) => void,
): AsyncGenerator<RawFrame & { index: number }> {
  const reader = new ReadAhead(sequence, 2);
  try {
    for (const [i, index] of indices.entries()) {
      const frame = await reader
        .read(index, (indices.at(i + 1) ?? index) - index)
        .catch((error: unknown) => {
          if (!(error instanceof LensletError)) throw error;
          onDamaged(index, error);
        });
      if (frame) yield { ...frame, index };
    }
  } finally {
    await reader.stop();
  }
}

export interface Figure {
  name: string;
  value: number;
  unit: string;
  /** One of the two, or neither for a figure that is only reported. */
  atMost?: number;
  atLeast?: number;
}

export const median = (values: number[]): number =>
  Float64Array.from(values).sort()[values.length >> 1];

async function timeOf(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Machines change speed from second to second, so the two are timed in turns. */
export async function compare(
  work: () => unknown,
  other: () => unknown,
  count = 21,
): Promise<{ ms: number; share: number }> {
  const rounds: { ms: number; otherMs: number }[] = [];
  for (let round = 0; round < count; round++)
    rounds.push({ ms: await timeOf(work), otherMs: await timeOf(other) });
  return {
    ms: median(rounds.map(({ ms }) => ms)),
    share: median(rounds.map(({ ms, otherMs }) => ms / otherMs)),
  };
}

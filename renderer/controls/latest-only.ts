/** For slow work that follows a hand: one call runs at a time, and of those that wait only the last. */
export function latestOnly<Value>(
  work: (value: Value) => Promise<unknown>,
): (value: Value) => void {
  let waiting: { value: Value } | null = null;
  let running = false;
  const next = (): void => {
    const taken = waiting;
    [waiting, running] = [null, taken !== null];
    if (taken) void work(taken.value).then(next, next);
  };
  return (value) => {
    waiting = { value };
    if (!running) next();
  };
}

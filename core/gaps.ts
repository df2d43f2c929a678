export interface Gap {
  /** The first frame after it. */
  index: number;
  /** 0 where the ids start again, as between appended recordings. */
  missing: number;
}

/** More would only blacken a timeline. */
export const MOST_GAPS = 500;

/** Where frame ids jump. It halves the sequence, so it reads few ids where there are few gaps. */
export async function findGaps(
  count: number,
  idAt: (index: number) => Promise<number>,
): Promise<Gap[]> {
  const gaps: Gap[] = [];
  async function search(low: number, lowId: number, high: number, highId: number): Promise<void> {
    if (highId - lowId === high - low || gaps.length >= MOST_GAPS) return;
    if (high - low === 1) {
      gaps.push({ index: high, missing: Math.max(highId - lowId - 1, 0) });
      return;
    }
    const middle = Math.floor((low + high) / 2);
    const middleId = await idAt(middle);
    await search(low, lowId, middle, middleId);
    await search(middle, middleId, high, highId);
  }
  if (count > 1) await search(0, await idAt(0), count - 1, await idAt(count - 1));
  return gaps;
}

import { type RefObject, type UIEvent, useEffect, useRef, useState } from 'react';

const ROW_PX = 24;

interface VisibleRows<Row> {
  scroller: { ref: RefObject<HTMLDivElement | null>; onScroll: (event: UIEvent) => void };
  visible: Row[];
  /** The heights of the rows left out before and after them. */
  above: number;
  below: number;
}

/**
 * Only the rows in sight, since laying out hundreds would slow every move of a drag. It scrolls to
 * the row at `index` when that changes. `headPx` is a heading that stays over the rows.
 */
export function useVisibleRows<Row>(
  rows: Row[],
  mostPx: number,
  index = -1,
  headPx = 0,
): VisibleRows<Row> {
  const ref = useRef<HTMLDivElement>(null);
  const [top, setTop] = useState(0);
  useEffect(() => {
    const element = ref.current;
    if (!element || index < 0) return;
    const lowest = (index + 1) * ROW_PX + headPx - element.clientHeight;
    element.scrollTop = Math.min(Math.max(element.scrollTop, lowest), index * ROW_PX);
  }, [index, headPx]);

  // One more each way, for the Tab key to go on to.
  const count = Math.ceil(mostPx / ROW_PX) + 3;
  const first = Math.max(Math.min(top - 1, rows.length - count), 0);
  const visible = rows.slice(first, first + count);
  return {
    scroller: {
      ref,
      onScroll: ({ currentTarget }) => setTop(Math.floor(currentTarget.scrollTop / ROW_PX)),
    },
    visible,
    above: first * ROW_PX,
    below: (rows.length - first - visible.length) * ROW_PX,
  };
}

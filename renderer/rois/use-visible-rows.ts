import { type RefObject, type UIEvent, useEffect, useRef, useState } from 'react';
import type { Roi } from '../../core/rois/rois.ts';
import { useRois } from './roi-store.ts';

const ROW_PX = 24;

interface VisibleRows {
  scroller: { ref: RefObject<HTMLDivElement | null>; onScroll: (event: UIEvent) => void };
  visible: Roi[];
  /** The heights of the rows left out before and after them. */
  above: number;
  below: number;
}

/**
 * Only the rows in sight, since laying out hundreds would slow every move of a drag. It scrolls to
 * an ROI that becomes the only one selected. `headPx` is a heading that stays over the rows.
 */
export function useVisibleRows(rois: Roi[], mostPx: number, headPx = 0): VisibleRows {
  const ref = useRef<HTMLDivElement>(null);
  const [top, setTop] = useState(0);
  const only = useRois(({ selected }) => (selected.length === 1 ? selected[0] : null));
  const index = rois.findIndex(({ name }) => name === only);
  useEffect(() => {
    const element = ref.current;
    if (!element || index < 0) return;
    const lowest = (index + 1) * ROW_PX + headPx - element.clientHeight;
    element.scrollTop = Math.min(Math.max(element.scrollTop, lowest), index * ROW_PX);
  }, [index, headPx]);

  // One more each way, for the Tab key to go on to.
  const count = Math.ceil(mostPx / ROW_PX) + 3;
  const first = Math.max(Math.min(top - 1, rois.length - count), 0);
  const visible = rois.slice(first, first + count);
  return {
    scroller: {
      ref,
      onScroll: ({ currentTarget }) => setTop(Math.floor(currentTarget.scrollTop / ROW_PX)),
    },
    visible,
    above: first * ROW_PX,
    below: (rois.length - first - visible.length) * ROW_PX,
  };
}

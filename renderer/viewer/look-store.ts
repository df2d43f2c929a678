import { useMemo } from 'react';
import { create } from 'zustand';
import { type DepthRange, FULL_SEARCH } from '../../core/depth.ts';
import type { DepthLook } from '../../core/display/depth-colours.ts';
import { LINEAR_LOOK, type Look } from '../../core/display/look.ts';
import { useEngine } from '../engine/client.ts';

interface LookState extends Omit<DepthLook, 'range'> {
  look: Look;
  /** Null follows what was measured. */
  colourRange: DepthRange | null;
}

export const useLook = create<LookState>(() => ({
  look: LINEAR_LOOK,
  colourRange: null,
  leastConfidence: 0,
  dimFilled: true,
}));

export const changeLook = (change: Partial<Look>): void =>
  useLook.setState(({ look }) => ({ look: { ...look, ...change } }));

export function useDepthLook(): DepthLook {
  const measured = useEngine((state) => state.depth?.range);
  const { colourRange, leastConfidence, dimFilled } = useLook();
  const range = colourRange ?? measured ?? FULL_SEARCH;
  return useMemo(
    () => ({ range, leastConfidence, dimFilled }),
    [range, leastConfidence, dimFilled],
  );
}

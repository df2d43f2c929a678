import { create } from 'zustand';

export type InspectorTab = 'view' | 'measure' | 'camera' | 'calibrate' | 'job';

export const useInspector = create<{ tab: InspectorTab }>(() => ({ tab: 'view' }));

/** For an ROI that was just made. Calibrating uses ROIs too, and is not interrupted. */
export function showMeasureTab(): void {
  if (useInspector.getState().tab !== 'calibrate') useInspector.setState({ tab: 'measure' });
}

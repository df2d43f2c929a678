// The measuring tools, and the ROIs that each takes.
import type { Roi } from '../rois/rois.ts';
import { AREA_TYPES, ROI_TYPES, type RoiType } from '../rois/shapes.ts';

export interface MeasuringTool {
  label: string;
  supports: readonly RoiType[];
}

export const MEASURING_TOOLS = {
  all: { label: 'All measurements', supports: ROI_TYPES },
  surface: { label: 'Surfaces', supports: AREA_TYPES },
  profile: { label: 'Lengths and profiles', supports: ['segment'] },
  position: { label: 'Positions', supports: ['point'] },
  /** Puts out ROIs for the others. */
  parts: { label: 'Find parts', supports: AREA_TYPES },
} satisfies Record<string, MeasuringTool>;

export type MeasuringToolKey = keyof typeof MEASURING_TOOLS;

export function splitBySupport(
  rois: readonly Roi[],
  { supports }: MeasuringTool,
): { supported: Roi[]; unsupported: Roi[] } {
  return {
    supported: rois.filter(({ type }) => supports.includes(type)),
    unsupported: rois.filter(({ type }) => !supports.includes(type)),
  };
}

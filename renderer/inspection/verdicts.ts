// The verdicts on what is on screen, by the same rules as a job's.
import { useShallow } from 'zustand/react/shallow';
import { judgeRoi, verdictOf } from '../../core/inspection/judge.ts';
import type { CheckResult, Verdict } from '../../core/inspection/result.ts';
import type { Roi } from '../../core/rois/rois.ts';
import { type Results, useMeasurements } from '../measurements/measurement-store.ts';
import { colourOf, useRois } from '../rois/roi-store.ts';

/** Over the picture, so the same in both themes. The marks say it without colour. */
const VERDICT_LOOKS: Record<Verdict, { colour: string; mark: string }> = {
  pass: { colour: '#3ddc84', mark: '✓' },
  fail: { colour: '#ff5347', mark: '✗' },
  'not-measurable': { colour: '#ffe14d', mark: '?' },
};

function checksIn(results: Results, roi: Roi): CheckResult[] {
  const values = roi.limits && results.get(roi.name);
  if (!values) return [];
  const plane = roi.reference && useRois.getState().rois.find(({ name }) => name === roi.reference);
  const planeValues = plane && results.get(plane.name);
  return judgeRoi({ roi, values }, planeValues ? { roi: plane, values: planeValues } : undefined);
}

/** Empty without limits, and until the ROI is measured. */
export function useChecks(roi: Roi): CheckResult[] {
  // As text, so that only a change renders again.
  const text = useMeasurements((state) => JSON.stringify(checksIn(state.results, roi)));
  return JSON.parse(text) as CheckResult[];
}

function verdictIn(results: Results, roi: Roi): Verdict | null {
  const checks = checksIn(results, roi);
  return checks.length > 0 ? verdictOf(checks) : null;
}

export const useVerdict = (roi: Roi): Verdict | null =>
  useMeasurements(({ results }) => verdictIn(results, roi));

export const useVerdicts = (rois: Roi[]): (Verdict | null)[] =>
  useMeasurements(useShallow(({ results }) => rois.map((roi) => verdictIn(results, roi))));

export interface Marking {
  colour: string;
  text: string;
}

/** How an ROI is drawn and named over the picture. */
export const markingOf = (roi: Roi, verdict: Verdict | null): Marking =>
  verdict
    ? { colour: VERDICT_LOOKS[verdict].colour, text: `${VERDICT_LOOKS[verdict].mark} ${roi.name}` }
    : { colour: colourOf(roi), text: roi.name };

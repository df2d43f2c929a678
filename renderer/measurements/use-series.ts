import type { SeriesState } from '../../core/engine-state.ts';
import { useEngine } from '../engine/client.ts';

/** `isCurrent` until the ROIs, the depth settings or the marks change. */
export function useSeries(): { series: SeriesState | null; isCurrent: boolean } {
  const series = useEngine((state) => state.series);
  const now = useEngine(({ rois, depthSettings, playback }) =>
    JSON.stringify([rois.revision, depthSettings, playback?.inMark, playback?.outMark]),
  );
  const then =
    series && JSON.stringify([series.roiRevision, series.settings, series.first, series.last]);
  return { series, isCurrent: then === now };
}

import { type ReactNode, useMemo } from 'react';
import { HISTOGRAM_BINS, depthHistogram, pictureHistogram } from '../../core/display/statistics.ts';
import { isDepthMap } from '../../core/views.ts';
import { useDepthLook, useLook } from '../viewer/look-store.ts';
import { useView } from '../viewer/view-store.ts';
import { VIEW_NAMES, usePaneView } from '../viewer/viewer-store.ts';

const CHANNEL_COLOURS = ['#f0554d', '#3fb950', '#4c8dff'];

/** The height is the root of the count, so that small populations show beside a large background. */
function outline(counts: Uint32Array, largest: number): string {
  const steps = Array.from(
    counts,
    (count, bin) => `V${(1 - Math.sqrt(count / largest)).toFixed(3)}H${bin + 1}`,
  );
  return `M0 1${steps.join('')}V1Z`;
}

/** Of the active view, as it is shown. */
export function Histogram(): ReactNode {
  const view = usePaneView();
  const data = useView(view);
  const look = useLook((state) => state.look);
  const { range } = useDepthLook();
  const channels = useMemo(() => {
    if (!data) return [];
    return isDepthMap(data) ? [depthHistogram(data, range)] : pictureHistogram(data, look);
  }, [data, look, range]);
  const largest = Math.max(1, ...channels.map((counts) => Math.max(...counts)));
  return (
    <figure className="histogram">
      <svg
        viewBox={`0 0 ${HISTOGRAM_BINS} 1`}
        preserveAspectRatio="none"
        role="img"
        aria-label="Histogram"
      >
        {channels.map((counts, c) => (
          <path
            key={c}
            d={outline(counts, largest)}
            color={channels.length > 1 ? CHANNEL_COLOURS[c] : undefined}
          />
        ))}
      </svg>
      <figcaption className="muted">
        <span>{view === 'depth' ? `v = ${range.min}` : 'black'}</span>
        <span>{VIEW_NAMES[view]}</span>
        <span>{view === 'depth' ? range.max : 'white'}</span>
      </figcaption>
    </figure>
  );
}

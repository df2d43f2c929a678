import type { ReactNode } from 'react';
import { viewPixelAt } from '../../core/coordinates.ts';
import { formatDecimal } from '../../core/decimal.ts';
import { fullScale } from '../../core/frame.ts';
import { toMillimetres } from '../../core/metric/metric-model.ts';
import { codingOf } from '../../core/pixel-format.ts';
import { isDepthMap } from '../../core/views.ts';
import type { Tab } from '../../core/layout.ts';
import { useEngine } from '../engine/client.ts';
import { useRois } from '../rois/roi-store.ts';
import { TYPE_TOOLS } from '../rois/roi-types.ts';
import { depthAt } from './focus.ts';
import { useView } from './view-store.ts';
import { usePaneTab, usePaneView, useViewer } from './viewer-store.ts';

const HINTS: Partial<Record<Tab, string>> = {
  '3d': 'Drag to orbit, right-drag to pan, scroll to zoom',
  viewpoint: 'Drag to move the viewpoint, click what it turns about',
};

function Value({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <span className="readout-value">
      <span className="muted">{label}</span> {children}
    </span>
  );
}

/** Position, value and depth under the cursor. Values are the data's, before brightness and gamma. */
export function Readout(): ReactNode {
  const cursor = useViewer((state) => state.cursor);
  const source = useEngine((state) => state.source);
  const data = useView(usePaneView(cursor?.pane));
  // Renders again when new depth arrives under a resting cursor.
  useView('depth');
  const drawing = useRois((state) => state.drawing);
  const tab = usePaneTab();
  if (!source) return <span className="readout" />;

  const position = cursor && viewPixelAt(cursor.point, source.format, source.format);
  if (!cursor || !position) {
    const usual = `Scroll to zoom, drag to pan${source.calibration ? ', click to focus' : ''}`;
    return (
      <span className="readout muted">
        {drawing ? TYPE_TOOLS[drawing].how : (HINTS[tab] ?? usual)}
      </span>
    );
  }

  let values: number[] = [];
  const pixel = data && viewPixelAt(cursor.point, data, source.format);
  if (data && pixel && !isDepthMap(data)) {
    const first = (pixel.y * data.width + pixel.x) * data.channels;
    const toCounts = fullScale(codingOf(source.format.pixelFormat).bits) / 65535;
    values = Array.from(data.samples.subarray(first, first + data.channels), (sample) =>
      Math.round(sample * toCounts),
    );
  }
  const found = depthAt(cursor.point);
  const metric = source.calibration?.metric;
  const place = found && metric && toMillimetres(metric, cursor.point, found.depth);
  return (
    <output className="readout" aria-label="Under the cursor" aria-live="off">
      <Value label="x">{position.x}</Value> <Value label="y">{position.y} px</Value>{' '}
      {values.length > 0 && (
        <Value label={values.length === 3 ? 'RGB' : 'value'}>{values.join(' ')}</Value>
      )}{' '}
      {found && <Value label="virtual depth">{found.depth.toFixed(2)}</Value>}{' '}
      {place && <Value label="X Y Z">{place.map((mm) => formatDecimal(mm, 2)).join(' ')} mm</Value>}{' '}
      {found &&
        (found.confidence > 0 ? (
          <Value label="confidence">{Math.ceil(100 * found.confidence)} %</Value>
        ) : (
          <span className="muted">filled in, not measured</span>
        ))}
      {drawing && <span className="muted">{TYPE_TOOLS[drawing].how}</span>}
    </output>
  );
}

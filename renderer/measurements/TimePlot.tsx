import { type ReactNode, useEffect, useMemo, useState } from 'react';
import type { Playback } from '../../core/engine-state.ts';
import { type QuantityKey, quantitiesOf } from '../../core/measure/quantities.ts';
import type { SeriesValues } from '../../core/reports.ts';
import { latestOnly } from '../controls/latest-only.ts';
import { call, send, useEngine } from '../engine/client.ts';
import { reportFailure } from '../engine/message-store.ts';
import { select } from '../rois/roi-actions.ts';
import { useRois } from '../rois/roi-store.ts';
import { titleOf, toShown } from '../../core/measure/format.ts';
import { useMeasurements } from './measurement-store.ts';
import { Plot } from './Plot.tsx';
import { useSeries } from './use-series.ts';

interface Plotted {
  roi: string;
  quantity: QuantityKey;
}

const shown = (quantity: QuantityKey, values: (number | null | undefined)[]): (number | null)[] =>
  values.map((value) => (typeof value === 'number' ? toShown(quantity, value) : null));

function LivePlot({ roi, quantity }: Plotted): ReactNode {
  const history = useMeasurements((state) => state.history);
  const xs = history.map(({ frameId }) => frameId);
  const values = history.map(({ results }) => results.get(roi)?.[quantity]);
  const frames = { first: xs.at(0) ?? 0, last: xs.at(-1) ?? 0 };
  return (
    <Plot
      xLabel="Frame id"
      yLabel={titleOf(quantity)}
      xs={xs}
      ys={shown(quantity, values)}
      wholeSteps
      span={frames}
    />
  );
}

function SeriesPlot({ roi, quantity, playback }: Plotted & { playback: Playback }): ReactNode {
  const series = useEngine((state) => state.series);
  const [{ frames, values }, setValues] = useState<SeriesValues>({ frames: [], values: [] });
  const fetchValues = useMemo(
    () =>
      latestOnly((plotted: Plotted) =>
        call('seriesValues', plotted).then(setValues, reportFailure),
      ),
    [],
  );
  useEffect(() => fetchValues({ roi, quantity }), [fetchValues, roi, quantity, series]);
  useEffect(() => {
    if (!useEngine.getState().series) send('measureSequence', {});
  }, []);
  return (
    <Plot
      xLabel="Frame"
      yLabel={titleOf(quantity)}
      xs={frames}
      ys={shown(quantity, values)}
      wholeSteps
      span={series ?? { first: playback.inMark, last: playback.outMark }}
      marker={playback.index}
      onPick={(frame) => send('seek', { index: Math.max(Math.round(frame), 0) })}
    />
  );
}

function SeriesStatus(): ReactNode {
  const { series, isCurrent } = useSeries();
  const count = series ? series.last - series.first + 1 : 0;
  return (
    <>
      {series && (
        <span className="muted" data-stale={!isCurrent}>
          {isCurrent
            ? `${series.done} of ${count} frames, ${series.settings.quality} quality`
            : 'Out of date'}
        </span>
      )}
      {(!series || !isCurrent || (!series.running && series.done < count)) && (
        <button onClick={() => send('measureSequence', {})}>Measure the sequence</button>
      )}
    </>
  );
}

export function TimePlot(): ReactNode {
  const rois = useRois((state) => state.saved.rois).filter(({ exclude }) => !exclude);
  const selected = useRois((state) => state.selected);
  const source = useEngine((state) => state.source);
  const playback = useEngine((state) => state.playback);
  const [chosen, setChosen] = useState<QuantityKey | null>(null);
  const roi = rois.find(({ name }) => selected.includes(name)) ?? rois.at(0);
  if (source?.kind === 'image')
    return (
      <p className="dock-note">
        A single frame has no course in time. Open a recording or a camera.
      </p>
    );
  if (!roi)
    return <p className="dock-note">Draw an ROI to follow its values from frame to frame.</p>;

  const quantities = quantitiesOf([roi], Boolean(source?.calibration?.metric));
  const preferred = [chosen, 'heightMm', 'height', 'lengthMm', 'zMm'] as const;
  const usual = source?.calibration
    ? 'depthMedian'
    : (quantities.find((key) => key === 'intensityMean') ?? 'length');
  const quantity = preferred.find((key) => key && quantities.includes(key)) ?? usual;
  return (
    <>
      <div className="plot-choices">
        <select
          aria-label="Plotted ROI"
          value={roi.name}
          onChange={({ target }) => select(target.value, false)}
        >
          {rois.map(({ name }) => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </select>
        <select
          aria-label="Plotted value"
          value={quantity}
          onChange={({ target }) => setChosen(target.value as QuantityKey)}
        >
          {quantities.map((key) => (
            <option key={key} value={key}>
              {titleOf(key)}
            </option>
          ))}
        </select>
        {playback && <SeriesStatus />}
      </div>
      {playback ? (
        <SeriesPlot roi={roi.name} quantity={quantity} playback={playback} />
      ) : (
        <LivePlot roi={roi.name} quantity={quantity} />
      )}
    </>
  );
}

import type { ReactNode } from 'react';
import { depthColour } from '../../core/display/depth-colours.ts';
import { ticksOf } from '../../core/display/statistics.ts';
import { depthAtDistance, distanceAt } from '../../core/metric/metric-model.ts';
import { useEngine } from '../engine/client.ts';
import { useDepthLook } from './look-store.ts';

const GRADIENT = `linear-gradient(to right, ${Array.from({ length: 17 }, (_, i) => depthColour(i / 16)).join(', ')})`;

export function ColourBar(): ReactNode {
  const { range } = useDepthLook();
  const metric = useEngine((state) => state.source?.calibration?.metric);
  const [far, near] = [range.min, range.max].map((depth) =>
    metric ? distanceAt(metric, depth) : NaN,
  );
  const inMm = metric && far > 0 ? metric : null;
  const ticks = inMm ? ticksOf({ min: near, max: far }, 5) : ticksOf(range, 7);
  const shareOf = (tick: number): number =>
    ((inMm ? depthAtDistance(inMm, tick) : tick) - range.min) / (range.max - range.min);
  return (
    <figure
      className="colour-bar overlay"
      aria-label={`Colours for virtual depth ${range.min} to ${range.max}`}
    >
      <figcaption>{inMm ? 'Z, mm' : 'Virtual depth'}</figcaption>
      <small>far</small>
      <div className="colour-bar-scale" style={{ background: GRADIENT }}>
        {ticks.map((tick) => (
          <span key={tick} style={{ left: `${100 * shareOf(tick)}%` }}>
            {tick}
          </span>
        ))}
      </div>
      <small>near</small>
    </figure>
  );
}

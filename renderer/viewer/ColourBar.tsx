import type { ReactNode } from 'react';
import { depthColour } from '../../core/display/depth-colours.ts';
import { ticksOf } from '../../core/display/statistics.ts';
import { useDepthLook } from './look-store.ts';

const GRADIENT = `linear-gradient(to right, ${Array.from({ length: 17 }, (_, i) => depthColour(i / 16)).join(', ')})`;

export function ColourBar(): ReactNode {
  const { range } = useDepthLook();
  return (
    <figure
      className="colour-bar overlay"
      aria-label={`Colours for virtual depth ${range.min} to ${range.max}`}
    >
      <figcaption>Virtual depth</figcaption>
      <small>far</small>
      <div className="colour-bar-scale" style={{ background: GRADIENT }}>
        {ticksOf(range, 7).map((tick) => (
          <span
            key={tick}
            style={{ left: `${(100 * (tick - range.min)) / (range.max - range.min)}%` }}
          >
            {tick}
          </span>
        ))}
      </div>
      <small>near</small>
    </figure>
  );
}

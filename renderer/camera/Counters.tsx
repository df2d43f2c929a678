import type { ReactNode } from 'react';
import { describeCounters } from '../../core/camera.ts';
import { useEngine } from '../engine/client.ts';
import { boundCamera } from './camera-actions.ts';

const STATUS = { running: null, stopped: 'Stopped', lost: 'Camera lost' };

/** What became of every frame of the bound camera. */
export function Counters(): ReactNode {
  const traffic = useEngine((state) => state.traffic);
  const buffers = useEngine((state) => boundCamera(state)?.buffers);
  const status = useEngine((state) => boundCamera(state)?.status ?? 'stopped');
  if (!traffic) return null;
  const { counters, framesPerSecond, notShown } = traffic;
  const loss = (count: number, cause: string): ReactNode => (
    <span className={count > 0 ? 'loss' : undefined}>{`${count} ${cause}`}</span>
  );
  return (
    <div
      className="status-bar counters muted"
      role="group"
      aria-label="Frame counters"
      title={describeCounters(counters)}
    >
      <strong>{STATUS[status] ?? `${framesPerSecond.toFixed(1)} frames/s`}</strong>
      <span>
        {counters.acquired} acquired = {counters.delivered} delivered + {counters.pending} pending +{' '}
        {loss(counters.lostInTransport, 'lost in transport')} +{' '}
        {loss(counters.lostNoBuffer, 'without a buffer')} +{' '}
        {loss(counters.incomplete, 'incomplete')}
      </span>
      <span>
        {counters.buffersInUse} of {buffers} buffers in use
      </span>
      <span title="Delivered, and recorded if that is on, but a newer frame came before this window was ready">
        {notShown} not shown
      </span>
    </div>
  );
}

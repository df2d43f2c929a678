import type { ReactNode } from 'react';
import { Counters } from '../camera/Counters.tsx';
import { send, useEngine } from '../engine/client.ts';
import { useMessages } from '../engine/message-store.ts';
import { Readout } from '../viewer/Readout.tsx';

export function StatusBar(): ReactNode {
  const activity = useEngine((state) => state.activity);
  const depthMs = useEngine((state) => state.depth?.ms);
  const backend = useEngine((state) => state.backend);
  const whyNotCuda = useEngine((state) => state.whyNotCuda);
  const confirmation = useMessages((state) => state.confirmation);
  return (
    <footer>
      <Counters />
      <div className="status-bar">
        <Readout />
        <span role="status">
          {activity ? (
            <>
              {activity.label}…
              <progress aria-label={activity.label} value={activity.progress ?? undefined} />
              <button title="Cancel (Esc)" onClick={() => send('cancel', {})}>
                Cancel
              </button>
            </>
          ) : (
            confirmation
          )}
        </span>
        {depthMs !== undefined && <span className="muted">Depth in {Math.round(depthMs)} ms</span>}
        <span className="muted backend" title={whyNotCuda ? `No CUDA: ${whyNotCuda}` : undefined}>
          {backend}
          {whyNotCuda && ` · no CUDA: ${whyNotCuda}`}
        </span>
      </div>
    </footer>
  );
}

import { Circle, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { countOf, formatBytes, formatClock } from '../controls/quantities.ts';
import { Tool } from '../controls/Tool.tsx';
import { send, useEngine } from '../engine/client.ts';
import { fileNameOf } from '../files/paths.ts';

const STATUS = { recording: 'Recording', saving: 'Saving', finished: 'Recorded' };

export function RecordingBar(): ReactNode {
  const recording = useEngine((state) => state.recording);
  if (!recording) return null;
  const { path, status, frames, missing, seconds, fileBytes, freeBytes } = recording;
  const room =
    freeBytes !== null && seconds > 1
      ? `, enough for ${formatClock((freeBytes * seconds) / fileBytes, 0)}`
      : '';
  return (
    <section className="bar" aria-label="Recording">
      {status !== 'finished' && <Circle size={12} className="record-mark" />}
      <strong>
        {STATUS[status]} {formatClock(seconds, 1)}
      </strong>
      <span>
        {countOf(frames, 'frame')}, {formatBytes(fileBytes)}
      </span>
      <span className={missing > 0 ? 'loss' : 'muted'}>{missing} missing</span>
      <span className="muted bar-text" title={path}>
        {fileNameOf(path)}
      </span>
      {status === 'finished' ? (
        <>
          <button disabled={frames === 0} onClick={() => send('open', { path })}>
            Open recording
          </button>
          <Tool hint="Dismiss" iconOnly onClick={() => send('dismissRecording', {})}>
            <X size={15} />
          </Tool>
        </>
      ) : (
        freeBytes !== null && (
          <span className="muted">{`${formatBytes(freeBytes)} free${room}`}</span>
        )
      )}
    </section>
  );
}

import type { ReactNode } from 'react';
import type { RecordingPlan } from '../../core/settings.ts';
import { Choice, Field, Panel } from '../controls/fields.tsx';
import { NumberField } from '../controls/NumberField.tsx';
import { TextField } from '../controls/TextField.tsx';
import { send, useEngine } from '../engine/client.ts';

export function RecordingPanel(): ReactNode {
  const plan = useEngine((state) => state.recordingPlan);
  const change = (part: Partial<RecordingPlan>): void =>
    send('setRecordingPlan', { ...plan, ...part });
  return (
    <Panel title="Recording">
      <Field label="Folder">
        <TextField
          label="Recordings folder"
          value={plan.folder ?? ''}
          placeholder="Lenslet, in your home folder"
          onChange={(folder) => change({ folder: folder || null })}
        />
      </Field>
      <Choice
        label="Ends"
        value={plan.until}
        choices={[
          ['stopped', 'When stopped'],
          ['frames', 'After a number of frames'],
          ['seconds', 'After a time'],
        ]}
        onChange={(until) => change({ until })}
      />
      {plan.until === 'frames' && (
        <Field label="Frames">
          <NumberField
            label="Frames to record"
            wide
            value={plan.frames}
            digits={0}
            limits={{ min: 1, max: 1e9 }}
            onChange={(frames) => change({ frames })}
          />
        </Field>
      )}
      {plan.until === 'seconds' && (
        <Field label="Time">
          <NumberField
            label="Seconds to record"
            wide
            unit="s"
            value={plan.seconds}
            digits={1}
            limits={{ min: 0.1, max: 1e6 }}
            onChange={(seconds) => change({ seconds })}
          />
        </Field>
      )}
      <Field label="Begins">
        <NumberField
          label="Seconds before Record"
          unit="s"
          value={plan.secondsBefore}
          digits={1}
          limits={{ min: 0, max: 3600 }}
          onChange={(secondsBefore) => change({ secondsBefore })}
        />
        <span className="muted">before the press</span>
      </Field>
    </Panel>
  );
}

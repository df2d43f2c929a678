import type { ReactNode } from 'react';
import { type VisionState, isAllowed } from '../../core/inspection/actions.ts';
import { Panel } from '../controls/fields.tsx';
import { useEngine } from '../engine/client.ts';
import { STATE_NAMES, submit } from './job-actions.ts';

const NEXT_STEPS: Record<VisionState, string> = {
  Preoperational: 'Select automatic mode to go on.',
  Halted: 'Reset to go on.',
  Error: 'Remove the cause, then reset.',
  Initialized: 'Prepare a recipe.',
  Ready: 'Start a job.',
  SingleExecution: '',
  ContinuousExecution: '',
};

const BUTTONS = [
  ['StartSingleJob', 'Single job', 'Inspects one frame (J)'],
  ['StartContinuous', 'Continuous', 'Inspects frame after frame (Ctrl+J)'],
  ['Stop', 'Stop', 'Ends the job after its frame (Ctrl+J)'],
  ['Abort', 'Abort', 'As Stop'],
  ['Halt', 'Halt', 'Ends the job and unprepares the recipe'],
  ['Reset', 'Reset', 'Goes back to Preoperational'],
] as const;

export function ActionsPanel(): ReactNode {
  const state = useEngine((engine) => engine.inspection.state);
  const pending = useEngine((engine) => engine.inspection.pending);
  const waiting = pending === 'PrepareRecipe' ? 'Preparing…' : 'Finishing the frame…';
  return (
    <Panel title="State">
      <p className="vision-state">
        <output aria-label="State" data-state={state}>
          {STATE_NAMES[state]}
        </output>
        <span className="muted">{pending ? waiting : NEXT_STEPS[state]}</span>
      </p>
      {isAllowed('SelectModeAutomatic', state) && (
        <button className="primary" onClick={() => submit({ name: 'SelectModeAutomatic' })}>
          Select automatic mode
        </button>
      )}
      <div className="vision-actions" role="group" aria-label="Actions">
        {BUTTONS.map(([name, label, hint]) => (
          <button
            key={name}
            title={hint}
            disabled={!isAllowed(name, state)}
            onClick={() => submit({ name })}
          >
            {label}
          </button>
        ))}
      </div>
    </Panel>
  );
}

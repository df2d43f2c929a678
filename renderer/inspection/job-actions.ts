import { type Action, type VisionState, isAllowed } from '../../core/inspection/actions.ts';
import { type Tally, inspectedIn } from '../../core/inspection/result.ts';
import { send, useEngine } from '../engine/client.ts';

export const STATE_NAMES: Record<VisionState, string> = {
  Preoperational: 'Preoperational',
  Halted: 'Halted',
  Error: 'Error',
  Initialized: 'Initialized',
  Ready: 'Ready',
  SingleExecution: 'Single execution',
  ContinuousExecution: 'Continuous execution',
};

export const submit = (action: Action): void => send('submitAction', action);

const stateNow = (): VisionState => useEngine.getState().inspection.state;

export function startSingleJob(): void {
  if (isAllowed('StartSingleJob', stateNow())) submit({ name: 'StartSingleJob' });
}

export function toggleContinuous(): void {
  const name = (['StartContinuous', 'Stop'] as const).find((one) => isAllowed(one, stateNow()));
  if (name) submit({ name });
}

/** Rounded down, so that one bad part in many never shows as 100 %. */
export const yieldOf = (tally: Tally): string =>
  inspectedIn(tally) === 0
    ? '–'
    : `${(Math.floor((1000 * tally.pass) / inspectedIn(tally)) / 10).toFixed(1)} %`;

export function timeOf(timestamp: string): string {
  const time = new Date(timestamp);
  const isToday = time.toDateString() === new Date().toDateString();
  return isToday
    ? time.toLocaleTimeString('en-GB')
    : time.toLocaleString('en-GB', {
        day: 'numeric',
        month: 'short',
        hour: '2-digit',
        minute: '2-digit',
      });
}

// The vision state machine, as a pure function. What takes time is an effect, which its caller
// carries out and answers with an input.
import { LensletError, type Problem, toProblem } from '../error.ts';
import {
  ALLOWED_IN,
  type Action,
  type StartAction,
  type Ticket,
  type VisionState,
  isAllowed,
  isStart,
} from './actions.ts';
import type { Cause, EventContent, VisionEvent } from './events.ts';
import { type Parameter, withStartValues } from './parameters.ts';
import type { InspectionResult } from './result.ts';

/** A caller that fills the queue is not waiting for its events. */
export const MOST_QUEUED = 1000;

interface Queued extends Ticket {
  action: Action;
}

export interface Job extends Pick<StartAction, 'partId' | 'measurementId'> {
  jobId: string;
  continuous: boolean;
  parameters: readonly Parameter[];
}

export interface Machine {
  state: VisionState;
  queue: readonly Queued[];
  recipe: { id: string; parameters: readonly Parameter[] } | null;
  preparing: { recipeId: string; cause: Cause } | null;
  /** `ending` is the Stop, Abort, Halt or Reset that waits for the execution to finish. */
  execution: { jobId: string; cause: Cause; ending: Cause | null } | null;
}

export const START: Machine = {
  state: 'Preoperational',
  queue: [],
  recipe: null,
  preparing: null,
  execution: null,
};

export type Input =
  | ({ type: 'action' } & Queued)
  | { type: 'prepared'; parameters: readonly Parameter[] }
  | { type: 'not-prepared'; problem: Problem }
  | { type: 'result'; result: InspectionResult }
  | { type: 'finished' }
  /** Any work that is going on is given up, and is not answered for. */
  | { type: 'failed'; problem: Problem };

export type Effect =
  /** Answered by `prepared` or `not-prepared`. */
  | { type: 'prepare'; recipeId: string }
  /** Also gives up a preparation or an execution. */
  | { type: 'release' }
  /** Answered by results, and then `finished`. */
  | { type: 'execute'; job: Job }
  /** No further frame is begun. */
  | { type: 'wind-down' };

export interface Step {
  machine: Machine;
  events: VisionEvent[];
  effects: Effect[];
}

const leavesOperational = (name: Action['name']): boolean => name === 'Halt' || name === 'Reset';
const causeOf = ({ actionId, action }: Queued): Cause => ({ actionId, action: action.name });

/** One step in the making. */
class Transition implements Step {
  readonly machine: Machine;
  readonly events: VisionEvent[] = [];
  readonly effects: Effect[] = [];

  constructor(before: Machine) {
    this.machine = { ...before };
  }

  take(input: Input): void {
    const { machine } = this;
    const { preparing, execution } = machine;
    if (input.type === 'action') this.#enqueue(input);
    else if (input.type === 'failed') this.#fail(input.problem);
    else if (input.type === 'result' && execution)
      this.#emit({ type: 'ResultReady', result: input.result }, execution.cause);
    else if (input.type === 'finished' && execution) this.#finish(execution);
    else if (input.type === 'prepared' && preparing) {
      const { recipeId, cause } = preparing;
      machine.preparing = null;
      machine.recipe = { id: recipeId, parameters: input.parameters };
      this.#enter('Ready', cause);
      this.#emit({ type: 'RecipePrepared', recipeId }, cause);
    } else if (input.type === 'not-prepared' && preparing) {
      machine.preparing = null;
      const { problem } = input;
      this.#emit({ type: 'Error', fatal: false, problem, jobId: null }, preparing.cause);
    }
    while (machine.queue.length > 0 && !this.#mustWait(machine.queue[0])) {
      const [next, ...rest] = machine.queue;
      machine.queue = rest;
      this.#perform(next);
    }
  }

  /** An action waits until the one before it is complete, but Halt and Reset overtake a Stop. */
  #mustWait({ action }: Queued): boolean {
    const ending = this.machine.execution?.ending;
    if (!ending) return this.machine.preparing !== null;
    return leavesOperational(ending.action) || !leavesOperational(action.name);
  }

  #enqueue({ action, actionId, jobId }: Queued): void {
    const { machine } = this;
    const queued = { action, actionId, jobId };
    if (machine.queue.length < MOST_QUEUED) machine.queue = [...machine.queue, queued];
    else
      this.#refuse(queued, {
        code: 'bad-request',
        message: `${action.name} is refused, since ${MOST_QUEUED} actions are waiting.`,
        tip: 'Wait for their events.',
      });
  }

  #perform(queued: Queued): void {
    const { machine } = this;
    const { action } = queued;
    const cause = causeOf(queued);
    const named = action.name !== 'PrepareRecipe' && 'recipeId' in action && action.recipeId;
    if (!isAllowed(action.name, machine.state)) {
      this.#refuse(queued, {
        code: 'wrong-state',
        message: `${action.name} is not allowed in the state ${machine.state}.`,
        tip: `It is allowed in ${ALLOWED_IN[action.name].join(', ')}.`,
      });
    } else if (named && named !== machine.recipe?.id) {
      this.#refuse(queued, {
        code: 'bad-request',
        message: `${action.name} names the recipe "${named}", but "${machine.recipe?.id}" is prepared.`,
        tip: 'Prepare that recipe first, or name none.',
      });
    } else if (isStart(action)) {
      this.#start(queued, action);
    } else if (action.name === 'SelectModeAutomatic') {
      this.#enter('Initialized', cause);
    } else if (machine.execution) {
      machine.execution = { ...machine.execution, ending: cause };
      this.effects.push({ type: 'wind-down' });
    } else {
      this.#unprepare(cause);
      if (action.name !== 'PrepareRecipe') return this.#leave(cause);
      machine.preparing = { recipeId: action.recipeId, cause };
      this.effects.push({ type: 'prepare', recipeId: action.recipeId });
    }
  }

  #start(
    queued: Queued,
    { name, parameters: given = [], partId, measurementId }: StartAction,
  ): void {
    const own = this.machine.recipe?.parameters ?? [];
    const taken = given.length > 0 ? withStartValues(own, given) : own;
    if (taken instanceof LensletError) this.#refuse(queued, toProblem(taken));
    const parameters = taken instanceof LensletError ? own : taken;
    const [jobId, cause] = [queued.jobId ?? '', causeOf(queued)];
    const continuous = name === 'StartContinuous';
    this.machine.execution = { jobId, cause, ending: null };
    this.#enter(continuous ? 'ContinuousExecution' : 'SingleExecution', cause);
    this.#emit({ type: 'JobStarted', jobId }, cause);
    const job = { jobId, continuous, parameters, partId, measurementId };
    this.effects.push({ type: 'execute', job });
  }

  #finish({ jobId, cause: start, ending }: NonNullable<Machine['execution']>): void {
    const cause = ending ?? start;
    this.machine.execution = null;
    if (leavesOperational(cause.action)) {
      this.#unprepare(cause);
      this.#leave(cause);
    } else {
      this.#enter('Ready', cause);
      this.#emit({ type: 'Ready', jobId }, cause);
    }
  }

  #unprepare(cause: Cause): void {
    if (!this.machine.recipe) return;
    this.#release(cause);
    this.#enter('Initialized', cause);
  }

  #release(cause: Cause | null): void {
    const { recipe } = this.machine;
    this.machine.recipe = null;
    this.effects.push({ type: 'release' });
    if (recipe) this.#emit({ type: 'RecipeUnprepared', recipeId: recipe.id }, cause);
  }

  #leave(cause: Cause): void {
    if (cause.action === 'Halt') this.#enter('Halted', cause);
    if (cause.action === 'Reset') this.#enter('Preoperational', cause);
  }

  #fail(problem: Problem): void {
    const { machine } = this;
    const { execution, preparing } = machine;
    if (!machine.recipe && !preparing) return;
    machine.execution = machine.preparing = null;
    const jobId = execution?.jobId ?? null;
    this.#emit({ type: 'Error', fatal: true, problem, jobId }, preparing?.cause ?? null);
    this.#release(null);
    this.#enter('Error', null);
    // What waited for the execution gets its answer in the new state.
    if (!execution?.ending) return;
    const { actionId, action: name } = execution.ending;
    this.#perform({ actionId, jobId: null, action: { name } as Action });
  }

  #refuse(queued: Queued, problem: Problem): void {
    this.#emit({ type: 'Error', fatal: false, problem, jobId: queued.jobId }, causeOf(queued));
  }

  #enter(to: VisionState, cause: Cause | null): void {
    this.#emit({ type: 'StateChanged', from: this.machine.state, to }, cause);
    this.machine.state = to;
  }

  #emit(content: EventContent, cause: Cause | null): void {
    this.events.push({ ...content, cause });
  }
}

/** Leaves `machine` as it was. An answer that nothing waits for changes nothing. */
export function step(machine: Machine, input: Input): Step {
  const transition = new Transition(machine);
  transition.take(input);
  return transition;
}

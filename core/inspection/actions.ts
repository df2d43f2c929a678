// The vision system's states and actions, after OPC 40100. docs/inspection.md has the rules.
import * as z from 'zod';

/** The last four are within Operational. */
export type VisionState =
  | 'Preoperational'
  | 'Halted'
  | 'Error'
  | 'Initialized'
  | 'Ready'
  | 'SingleExecution'
  | 'ContinuousExecution';

export const MOST_PARAMETERS = 1000;
export const LONGEST_TEXT = 1000;

const text = z.string().max(LONGEST_TEXT);

export const actionSchema = z.discriminatedUnion('name', [
  z.object({ name: z.enum(['SelectModeAutomatic', 'Stop', 'Abort', 'Halt', 'Reset']) }),
  z.object({ name: z.literal('PrepareRecipe'), recipeId: text }),
  z.object({ name: z.literal('UnprepareRecipe'), recipeId: text.optional() }),
  z.object({
    name: z.enum(['StartSingleJob', 'StartContinuous']),
    recipeId: text.optional(),
    /** All of the recipe's, in its order, or none. */
    parameters: z.array(z.unknown()).max(MOST_PARAMETERS).optional(),
    /** The caller's own names for the part and the measurement, which results repeat. */
    partId: text.optional(),
    measurementId: text.optional(),
  }),
]);
export type Action = z.infer<typeof actionSchema>;
export type ActionName = Action['name'];
export type StartAction = Extract<Action, { name: 'StartSingleJob' | 'StartContinuous' }>;

export const isStart = (action: Action): action is StartAction => action.name.startsWith('Start');

/** What an action gives at once. A start has a job id even if it is then refused. */
export interface Ticket {
  actionId: number;
  jobId: string | null;
}

const EXECUTIONS = ['SingleExecution', 'ContinuousExecution'] as const;
const OPERATIONAL = ['Initialized', 'Ready', ...EXECUTIONS] as const;

export const ALLOWED_IN: Record<ActionName, readonly VisionState[]> = {
  SelectModeAutomatic: ['Preoperational'],
  PrepareRecipe: ['Initialized', 'Ready'],
  UnprepareRecipe: ['Ready'],
  StartSingleJob: ['Ready'],
  StartContinuous: ['Ready'],
  Stop: EXECUTIONS,
  Abort: EXECUTIONS,
  Halt: ['Preoperational', ...OPERATIONAL],
  Reset: ['Halted', 'Error', ...OPERATIONAL],
};

export const isAllowed = (name: ActionName, state: VisionState): boolean =>
  ALLOWED_IN[name].includes(state);

export const isOperational = (state: VisionState): boolean =>
  (OPERATIONAL as readonly VisionState[]).includes(state);

// The part of the protocol between engine and window that is about inspection.
import * as z from 'zod';
import { cameraIdSchema } from '../request-schemas.ts';
import {
  type InspectionSettings,
  inspectionSettingsSchema,
  opcUaAddressSchema,
  userNameSchema,
} from '../settings.ts';
import {
  LONGEST_TEXT,
  type ActionName,
  type Ticket,
  type VisionState,
  actionSchema,
} from './actions.ts';
import { KEEP_FAILED } from './recipe.ts';
import { type InspectionResult, NO_TALLY, type Tally } from './result.ts';
import type { RecipeListing } from './vision-system.ts';

const text = z.string().max(LONGEST_TEXT);

export const inspectionCommandSchemas = {
  submitAction: actionSchema,
  /** Reads the folder again. */
  listRecipes: z.object({}),
  /** From what is on screen. With `camera`, for that camera instead of the open file. */
  saveRecipe: z.object({
    id: text,
    description: text,
    camera: cameraIdSchema.nullable(),
    keepFailed: z.number().int().min(KEEP_FAILED.min).max(KEEP_FAILED.max),
    limitsAsParameters: z.boolean(),
    replace: z.boolean(),
  }),
  listResults: z.object({ onlyNotPassed: z.boolean() }),
  openResult: z.object({ resultId: text }),
  /** Goes back to the prepared recipe's source and ROIs. */
  showJob: z.object({}),
  /** The camera's live picture, until the next result. */
  showLive: z.object({}),
  discardRecipeEdits: z.object({}),
  resetTally: z.object({}),
  setInspectionSettings: inspectionSettingsSchema,
  /** Without a password, that of the same user stays. */
  setOpcUa: opcUaAddressSchema.extend({
    user: z.object({ name: userNameSchema, password: text.min(1).optional() }).nullable(),
  }),
};

/** `causes` says why it did not pass. */
export interface ResultSummary extends Pick<
  InspectionResult,
  'resultId' | 'recipeId' | 'timestamp' | 'verdict' | 'frame' | 'frameId'
> {
  causes: string;
  canBeOpened: boolean;
}

export interface InspectionCommandResults {
  submitAction: Ticket;
  /** The file's path. */
  saveRecipe: string;
  /** Newest first. */
  listResults: ResultSummary[];
}

export interface InspectionState extends InspectionSettings {
  state: VisionState;
  /** A preparation, or the end of an execution, that is under way. */
  pending: ActionName | null;
  prepared: { id: string; cameraId: string | null } | null;
  recipes: RecipeListing[];
  /** The two folders in use. */
  folders: { recipes: string; results: string };
  tally: Tally;
  /** Of the prepared recipe. */
  last: ResultSummary | null;
  /** The window shows the prepared recipe's source and ROIs, and follows its jobs. */
  showsJob: boolean;
  /** The camera's picture is live, and not that of the last result. */
  showsLive: boolean;
  /** The recipe whose ROIs are on screen, and whether they have changes that are not saved. */
  shownRecipe: string | null;
  isEdited: boolean;
  /** The earlier result whose frame is open. */
  reviewing: ResultSummary | null;
}

export interface OpcUaState extends z.infer<typeof opcUaAddressSchema> {
  userName: string | null;
  status: 'off' | 'starting' | 'listening' | 'failed';
  url: string | null;
}

export const NO_INSPECTION: InspectionState = {
  recipesFolder: null,
  resultsFolder: null,
  defaultRecipe: null,
  state: 'Preoperational',
  pending: null,
  prepared: null,
  recipes: [],
  folders: { recipes: '', results: '' },
  tally: NO_TALLY,
  last: null,
  showsJob: false,
  showsLive: false,
  shownRecipe: null,
  isEdited: false,
  reviewing: null,
};

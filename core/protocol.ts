// All that passes between the engine and a window, except pixels. Every message is plain JSON.
import { z } from 'zod';
import {
  type DepthSettings,
  type DepthSummary,
  FOCUS_LIMITS,
  QUALITIES,
  SEARCH_LIMITS,
} from './depth.ts';
import type { Problem } from './error.ts';
import { type Theme, themeSchema } from './settings.ts';
import { type OpenRequest, type SourceInfo, openRequestSchema } from './source.ts';
import { VIEWS, type View, type ViewLayout } from './views.ts';

const path = z.string().min(1).max(4096);
const searchDepth = z.number().min(SEARCH_LIMITS.min).max(SEARCH_LIMITS.max);
const gain = z.number().min(0.05).max(20);
const pictureView = z.enum(VIEWS).exclude(['depth']);

const exportSchema = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('picture'),
    view: pictureView,
    bits: z.literal([8, 16]),
    look: z.object({
      brightnessStops: z.number().min(-16).max(16),
      gamma: gain,
      redGain: gain,
      blueGain: gain,
    }),
  }),
  z.object({
    kind: z.literal('depth-colours'),
    look: z.object({
      range: z.object({ min: z.number(), max: z.number() }),
      leastConfidence: z.number().min(0).max(1),
      dimFilled: z.boolean(),
    }),
  }),
  z.object({ kind: z.enum(['depth', 'confidence', 'lens-depth', 'calibration']) }),
]);
export type ExportContent = z.infer<typeof exportSchema>;

export const commandSchemas = {
  open: openRequestSchema,
  /** Stops the activity that the state shows. */
  cancel: z.object({}),
  dismissProblem: z.object({}),
  setFocus: z.object({ depth: z.number().min(FOCUS_LIMITS.min).max(FOCUS_LIMITS.max) }),
  setDepthSettings: z.object({
    range: z
      .object({ min: searchDepth, max: searchDepth })
      .refine(({ min, max }) => min < max, 'min must be below max')
      .nullable(),
    quality: z.enum(QUALITIES),
  }),
  setTheme: z.object({ theme: themeSchema }),
  clearRecent: z.object({}),
  /** One at a time: the pixels stay where the result says until the next one is asked for. */
  fetchView: z.object({ view: z.enum(VIEWS) }),
  exportFile: z.object({ path, content: exportSchema }),
  /** With null, the folder that the engine was started in. */
  listFolder: z.object({ path: path.nullable() }),
};

export type Command = keyof typeof commandSchemas;
export type CommandArguments<Name extends Command> = z.infer<(typeof commandSchemas)[Name]>;

/** Where a window finds the pixels of a view. */
export type PixelHandle =
  | { via: 'shared-memory'; key: number; serial: number; capacity: number; length: number }
  | { via: 'socket' };

export interface FetchedView {
  sourceId: number;
  revision: number;
  layout: ViewLayout;
  pixels: PixelHandle;
}

export interface FolderListing {
  path: string;
  parent: string | null;
  entries: { name: string; path: string; isFolder: boolean }[];
}

interface Results {
  /** Null when the view does not exist, or not yet. */
  fetchView: FetchedView | null;
  listFolder: FolderListing;
}
export type CommandResult<Name extends Command> = Name extends keyof Results
  ? Results[Name]
  : unknown;

export interface Activity {
  label: string;
  /** From 0 to 1, where it is known. */
  progress: number | null;
}

export interface EngineState {
  backend: string;
  source: (SourceInfo & { id: number }) | null;
  /** A view's number changes whenever its pixels do. Views that do not exist are left out. */
  revisions: Partial<Record<View, number>>;
  focus: number;
  depthSettings: DepthSettings;
  depth: (DepthSummary & { ms: number }) | null;
  activity: Activity | null;
  /** The last failure, with the request if it was one to open. */
  problem: (Problem & { request?: OpenRequest }) | null;
  recent: OpenRequest[];
  theme: Theme;
}

export const requestSchema = z.object({
  id: z.number(),
  command: z.enum(Object.keys(commandSchemas) as Command[]),
  args: z.unknown(),
});
export type Request = z.infer<typeof requestSchema>;

export type EngineMessage =
  | { type: 'state'; state: EngineState }
  | { type: 'result'; id: number; result: unknown }
  | { type: 'failure'; id: number; problem: Problem };

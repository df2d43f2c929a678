import { z } from 'zod';
import { type OpenRequest, openRequestSchema } from './source.ts';

export const SETTINGS_VERSION = 1;

export const themeSchema = z.enum(['system', 'dark', 'light']);
export type Theme = z.infer<typeof themeSchema>;

/** Loose and forgiving: a bad field costs only itself, and a later version's fields are kept. */
export const settingsSchema = z.looseObject({
  version: z.number().catch(SETTINGS_VERSION),
  theme: themeSchema.catch('dark'),
  /** Newest first, each with the choices it was opened with. */
  recent: z
    .array(openRequestSchema.nullable().catch(null))
    .transform((requests) => requests.filter((request) => request !== null))
    .catch([]),
});
export type Settings = z.infer<typeof settingsSchema>;

const MOST_RECENT = 10;

export const withRecent = (recent: OpenRequest[], request: OpenRequest): OpenRequest[] =>
  [request, ...recent.filter(({ path }) => path !== request.path)].slice(0, MOST_RECENT);

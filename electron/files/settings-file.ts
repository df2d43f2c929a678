import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import envPaths from 'env-paths';
import { type Settings, settingsSchema } from '../../core/settings.ts';
import { readText } from './read-whole.ts';
import { writeWhole } from './write-whole.ts';

export const settingsFolder = (): string =>
  process.env.LENSLET_CONFIG_DIR || envPaths('lenslet', { suffix: '' }).config;

export const settingsPath = (): string => join(settingsFolder(), 'settings.json');

/** Never fails: a missing file gives the defaults, and so does a broken one, of which a copy stays. */
export async function readSettings(path: string): Promise<Settings> {
  try {
    return settingsSchema.parse(JSON.parse(await readText(path)));
  } catch {
    await copyFile(path, `${path}.broken`).catch(() => undefined);
    return settingsSchema.parse({});
  }
}

export const writeSettings = (path: string, settings: Settings): Promise<void> =>
  writeWhole({ path, content: `${JSON.stringify(settings, null, 2)}\n` });

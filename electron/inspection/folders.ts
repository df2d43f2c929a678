import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** With `LENSLET_CONFIG_DIR`, all that Lenslet keeps by itself is in that one folder. */
export const folderFor = (kind: 'recipes' | 'results', chosen?: string | null): string =>
  resolve(chosen ?? join(process.env.LENSLET_CONFIG_DIR || join(homedir(), 'Lenslet'), kind));

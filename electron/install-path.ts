import { fileURLToPath } from 'node:url';

/** A path below Lenslet's own folder. This file and the bundles are both one folder below it. */
export const installPath = (relative: string): string =>
  fileURLToPath(new URL(`../${relative}`, import.meta.url));

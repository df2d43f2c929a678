import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

/** Where a built addon lies. This file and the bundles are both one folder below the root. */
const addonPath = (name: string, folder: string): string =>
  fileURLToPath(new URL(`../native/${folder}build/Release/${name}.node`, import.meta.url));

/** Loads on first use, so that `doctor` can say why an addon does not load. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- a binary has no types
export function lazyAddon<Exports>(name: string, folder = ''): () => Exports {
  let exports: Exports | undefined;
  return () => (exports ??= createRequire(import.meta.url)(addonPath(name, folder)) as Exports);
}

import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

/** This file and the bundles are both one folder below Lenslet's own. */
const ROOT = new URL('..', import.meta.url);

function load(name: string, folder: string): unknown {
  const path = fileURLToPath(new URL(`native/${folder}build/Release/${name}.node`, ROOT));
  if (existsSync(path)) return createRequire(import.meta.url)(path);
  // As when npm was told to skip install scripts.
  const message = `Cannot find ${name}.node, which \`npm run build\` compiles in ${fileURLToPath(ROOT)}`;
  throw Object.assign(new Error(message), { code: 'MODULE_NOT_FOUND' });
}

/** Loads on first use, so that `doctor` can say why an addon does not load. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- a binary has no types
export function lazyAddon<Exports>(name: string, folder = ''): () => Exports {
  let exports: Exports | undefined;
  return () => (exports ??= load(name, folder) as Exports);
}

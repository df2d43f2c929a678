import { lstatSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { unlinkGlobalClone } from '../../scripts/setup/global-clone.js';
import { newFolder } from '../support/folders.ts';

test.each([
  ["npm's link to its temporary clone becomes a folder", 'git-cloneAb12', {}, false],
  ['it stays while the npm that made it runs', 'git-cloneAb12', { _PACOTE_NO_PREPARE_: 'x' }, true],
  ["a user's `npm link` stays", 'lenslet', {}, true],
])('%s', (_, name, env, stays) => {
  const [prefix, clone] = [newFolder(), join(newFolder(), name)];
  const place = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules/lenslet');
  for (const folder of [clone, dirname(place)]) mkdirSync(folder, { recursive: true });
  symlinkSync(clone, place, 'junction');
  unlinkGlobalClone(clone, { npm_config_global_prefix: prefix, ...env });
  expect(lstatSync(place).isSymbolicLink()).toBe(stays);
});

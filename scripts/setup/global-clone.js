// @ts-check
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';

/**
 * In `npm install -g GIT_URL`, the npm that prepares the temporary clone inherits `-g`, and links
 * the clone in as the package. The first npm would then unpack through that link, and delete the
 * result with the clone. This puts the empty folder back.
 * @param {string} clone
 * @param {NodeJS.ProcessEnv} env
 */
export function unlinkGlobalClone(clone, env) {
  const isSecondNpm = Boolean(env._PACOTE_NO_PREPARE_);
  const prefix = env.npm_config_global_prefix;
  if (isSecondNpm || !prefix || !basename(clone).startsWith('git-clone')) return;
  const place = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules/lenslet');
  if (!existsSync(place) || !lstatSync(place).isSymbolicLink()) return;
  if (realpathSync(place) !== realpathSync(clone)) return;
  unlinkSync(place);
  mkdirSync(place);
}

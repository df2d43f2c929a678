// @ts-check
// What npm's `install` and `prepare` events do.
import { existsSync } from 'node:fs';
import { root } from './ensure.js';
import { unlinkGlobalClone } from './global-clone.js';
import { bundle, compileAddons, installPackages, isCheckout, ownNode } from './steps.js';

const event = process.argv[2];

// A checkout compiles on first use, so the clone that npm makes of a git URL never has to.
if (event === 'install' && !isCheckout) compileAddons();

// The set-up's own `npm ci` raises this event too, while it holds the lock.
if (event === 'prepare' && isCheckout && !process.env.LENSLET_SETTING_UP) {
  const npmHasInstalled =
    /^(install|ci)$/.test(process.env.npm_command ?? '') && existsSync(ownNode);
  if (!npmHasInstalled) installPackages();
  bundle();
  unlinkGlobalClone(root, process.env);
}

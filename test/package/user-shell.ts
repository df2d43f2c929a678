// Commands as a user runs them: with the machine's own Node, and nothing of the checkout in reach.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { delimiter } from 'node:path';
import { createInterface } from 'node:readline';
import { expect } from 'vitest';
import { run } from '../support/cli.ts';

const OF_THIS_RUN =
  /^(npm_(?!config_)|npm_config_(local_prefix|loglevel)|NODE(_ENV|_PATH)?$|INIT_CWD|ELECTRON_|(WAYLAND_)?DISPLAY)/;

const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !OF_THIS_RUN.test(name))),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_update_notifier: 'false',
  // It would take as long as all the rest, and the `cuda` suite compiles it.
  LENSLET_BUILD_CUDA: '0',
};

export function shellIn(cwd) {
  const attempt = (command, ...args) => run(command, args, { cwd, env });
  return {
    attempt,

    /** Gives the standard output of a command that must succeed. */
    async output(command, ...args) {
      const { status, stdout, stderr } = await attempt(command, ...args);
      expect(status, stdout + stderr).toBe(0);
      return stdout;
    },

    /** Starts a server, and gives the first addresses that it prints. */
    async serve(command, args, { addresses = 1, extraEnv = {} } = {}) {
      const child = spawn(command, args, { cwd, env: { ...env, ...extraEnv } });
      const closed = once(child, 'close');
      let stderr = '';
      child.stderr.on('data', (data) => (stderr += data));
      const urls = [];
      for await (const line of createInterface(child.stdout))
        if (urls.push(line) === addresses) break;
      child.stdout.resume();
      expect(urls, stderr).toHaveLength(addresses);
      return { urls, stderr: () => stderr, [Symbol.asyncDispose]: () => (child.kill(), closed) };
    },
  };
}

import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import UTIF from 'utif2';
import { installPath } from '../../electron/install-path.ts';

export const CLI = installPath('dist/cli.cjs');

export const run = (command, args, options = {}) =>
  new Promise((resolve) => {
    execFile(command, args, { maxBuffer: 2 ** 26, ...options }, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });

export const lenslet = (...args) => run(process.execPath, [CLI, ...args]);

/** Starts a command that prints an address, and gives that and a way to stop it. */
export async function startServer(args, env = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { env: { ...process.env, ...env } });
  let stderr = '';
  child.stderr.on('data', (data) => (stderr += data));
  const exited = once(child, 'exit');
  const [url] = await Promise.race([
    once(createInterface(child.stdout), 'line'),
    exited.then(() => Promise.reject(new Error(stderr))),
  ]);
  return { url, stderr: () => stderr, stop: () => (child.kill(), exited) };
}

/** By another library than the one that wrote it. */
export function readFloatTiff(path) {
  const file = new Uint8Array(readFileSync(path)).buffer;
  const [page] = UTIF.decode(file);
  UTIF.decodeImage(file, page);
  return { width: page.width, height: page.height, values: new Float32Array(page.data.buffer) };
}

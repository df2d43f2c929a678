// @ts-check
// Does a step of the set-up once for each state of its inputs. All it says goes to standard error.
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/**
 * @param {string} path
 * @returns {string[]}
 */
function filesIn(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .filter((name) => name !== 'build')
    .sort()
    .flatMap((name) => filesIn(join(path, name)));
}

/** Jobs that start together, such as shards, must not build over each other. Gives the release. */
function lock() {
  const path = join(root, '.setup-lock');
  for (;;) {
    try {
      writeFileSync(path, String(process.pid), { flag: 'wx' });
      return () => rmSync(path, { force: true });
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== 'EEXIST') throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
    try {
      process.kill(Number(readFileSync(path, 'utf8')) || NaN, 0);
    } catch (error) {
      // Its owner has died.
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== 'ENOENT')
        rmSync(path, { force: true });
    }
  }
}

/**
 * Does a step unless its stamp shows that it was done for the same inputs.
 * @param {{ doing: string, stamp: string, inputs: string[], remedy: string, found?: string, optional?: boolean }} step
 * @param {() => import('node:child_process').SpawnSyncReturns<Buffer>} work
 */
export function ensure({ doing, stamp, inputs, remedy, found = '', optional = false }, work) {
  const hash = createHash('sha256').update(process.platform + process.arch + found);
  for (const file of inputs.flatMap((input) => filesIn(join(root, input))))
    hash.update(readFileSync(file));
  const digest = hash.digest('hex');
  const stampPath = join(root, stamp);
  const isDone = () => existsSync(stampPath) && readFileSync(stampPath, 'utf8') === digest;
  if (isDone()) return;
  const release = lock();
  if (isDone()) return release();

  rmSync(stampPath, { force: true });
  console.error(`${doing}…`);
  const { status, stdout, stderr, error } = work();
  if (status !== 0) {
    console.error(`${error?.message ?? `${stdout}${stderr}`}\n${doing} failed. ${remedy}`);
    // An optional step is not tried again until its inputs change.
    if (!optional) {
      release();
      process.exit(1);
    }
  }
  mkdirSync(dirname(stampPath), { recursive: true });
  writeFileSync(stampPath, digest);
  release();
}

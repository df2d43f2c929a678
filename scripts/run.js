// @ts-check
// Every npm script starts here. It needs nothing but Node 20: it installs and builds what is missing
// or out of date, and then runs the task. All it says goes to standard error.
import { spawn, spawnSync } from 'node:child_process';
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
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findToolkit } from '../native/cuda/toolkit.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const ownNode = join(
  root,
  'node_modules/node/bin',
  process.platform === 'win32' ? 'node.exe' : 'node',
);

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
function ensure({ doing, stamp, inputs, remedy, found = '', optional = false }, work) {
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

const quietly = { cwd: root, maxBuffer: 2 ** 28 };

/** @param {string[]} args */
function npm(...args) {
  const script = process.env.npm_execpath;
  return script
    ? spawnSync(process.execPath, [script, ...args], quietly)
    : spawnSync('npm', args, { ...quietly, shell: process.platform === 'win32' });
}

ensure(
  {
    doing: 'Installing packages',
    stamp: 'node_modules/.lenslet-stamp',
    inputs: ['package-lock.json'],
    remedy: 'Check that npm can reach its registry.',
  },
  // npm puts the packages' own Node first on the path, and cannot replace it while it runs.
  () =>
    npm(existsSync(ownNode) ? 'install' : 'ci', '--include=dev', '--no-save', '--loglevel=error'),
);
ensure(
  {
    doing: 'Compiling the native addons',
    stamp: 'native/build/.lenslet-stamp',
    // The optional addon is built as soon as its library is there.
    found: String(spawnSync('pkg-config', ['--cflags', '--libs', 'aravis-0.8']).stdout),
    inputs: ['native/src', 'native/binding.gyp', 'native/common.gypi', 'package-lock.json'],
    remedy:
      'It needs a C++17 compiler, make and Python 3; on Debian, `apt install g++ make python3`.',
  },
  () => npm('run', 'build:native'),
);
const toolkit = findToolkit();
if (toolkit) {
  ensure(
    {
      doing: 'Compiling the CUDA addon',
      stamp: 'native/cuda/build/.lenslet-stamp',
      found: toolkit.folder,
      inputs: ['native/src', 'native/cuda', 'native/common.gypi', 'package-lock.json'],
      remedy: 'Lenslet will use the CPU. `npm run build:cuda` tries again.',
      optional: true,
    },
    () => npm('run', 'build:cuda'),
  );
}
ensure(
  {
    doing: 'Bundling',
    stamp: 'dist/.lenslet-stamp',
    inputs: [
      'assets',
      'core',
      'electron',
      'native',
      'renderer',
      'scripts/bundle.ts',
      'package.json',
      'package-lock.json',
    ],
    remedy: 'The messages above say where.',
  },
  () => spawnSync(ownNode, ['scripts/bundle.ts'], quietly),
);

const [script, ...args] = process.argv.slice(2);
if (script) {
  // Paths on the command line count from where the user stands, not from the package.
  const cwd = script.startsWith('dist/') ? (process.env.INIT_CWD ?? process.cwd()) : root;
  const env = { ...process.env, PATH: dirname(ownNode) + delimiter + (process.env.PATH ?? '') };
  const child = spawn(ownNode, [join(root, script), ...args], { cwd, env, stdio: 'inherit' });
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP'])) {
    process.on(signal, () => child.kill(signal));
  }
  child.on('exit', (status) => process.exit(status ?? 1));
}

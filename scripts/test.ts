// Runs the suites that this machine can run, and names the others. Arguments choose suites by name.
// With LENSLET_ALL_SUITES set, a suite that cannot run is a failure.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { devNull } from 'node:os';
import chromium from '@sparticuz/chromium';
import { hasDisplay } from '../electron/cli/electron-binary.ts';
import { findToolkit } from '../native/cuda/toolkit.js';
import { referencePath } from './reference-set.ts';
import { XVFB, electronLacks } from './test-electron.ts';

interface Suite {
  name: string;
  command: string[];
  env?: Record<string, string>;
  /** Sets up what the suite needs, and says what is still missing. */
  lacks: () => string | null | Promise<string | null>;
}

const vitest = (...args: string[]): string[] => [
  process.execPath,
  'node_modules/vitest/vitest.mjs',
  'run',
  ...args,
];
const playwright = (project: string): string[] => [
  process.execPath,
  'node_modules/@playwright/test/cli.js',
  'test',
  `--project=${project}`,
];
const works = (command: string, ...args: string[]): boolean =>
  spawnSync(command, args, { input: 'int main() {}' }).status === 0;

/** With a network and mounts of its own, since Aravis's discovery broadcasts on every interface. */
const ISOLATED = [
  'unshare',
  '--net',
  '--mount',
  ...(process.getuid?.() === 0 ? [] : ['--map-root-user']),
  'sh',
  '-c',
  'ip link set lo up && exec "$@"',
  'sh',
];

function camerasLack(): string | null {
  if (!existsSync('native/build/Release/aravis.node'))
    return 'Aravis is not installed; `lenslet doctor` says how';
  if (!works(ISOLATED[0], ...ISOLATED.slice(1), 'true'))
    return 'it needs ip, and the right to use unshare';
  return works(ISOLATED[0], ...ISOLATED.slice(1), 'arv-fake-gv-camera-0.8', '--help')
    ? null
    : 'it needs aravis-tools';
}

async function chromiumLacks(): Promise<string | null> {
  if (process.platform === 'linux' && process.arch === 'x64')
    process.env.LENSLET_CHROMIUM ??= await chromium.executablePath();
  const path = process.env.LENSLET_CHROMIUM;
  if (!path) return 'set LENSLET_CHROMIUM to the path of Chrome or Chromium';
  return works(path, '--version') ? null : `${path} does not start; on Debian it needs libnss3`;
}

function referenceLacks(): string | null {
  if (!existsSync(referencePath('data'))) return `there is no reference set at ${referencePath()}`;
  return works('/usr/bin/python3', '-c', 'import numpy, scipy, PIL')
    ? null
    : 'its scoring needs python3-numpy, python3-scipy and python3-pil';
}

function cudaLacks(): string | null {
  if (!findToolkit()) return 'there is no nvcc';
  const { status, stderr } = spawnSync('npm', ['run', '-s', 'build:cuda'], {
    env: { ...process.env, GYP_DEFINES: 'on_host=1' },
    encoding: 'utf8',
    shell: process.platform === 'win32',
  });
  return status === 0 ? referenceLacks() : `its addons do not build: ${stderr}`;
}

const SUITES: Suite[] = [
  {
    name: 'unit',
    command: vitest('--exclude=test/{reference,native,cuda,interop,isolated}'),
    lacks: () => null,
  },
  { name: 'reference', command: vitest('test/reference'), lacks: referenceLacks },
  {
    name: 'sanitizers',
    command: vitest('test/native'),
    lacks: () =>
      works('c++', '-fsanitize=address,undefined', '-x', 'c++', '-', '-o', devNull)
        ? null
        : 'c++ has no sanitizers',
  },
  {
    name: 'cuda',
    command: vitest('test/cuda'),
    env: { LENSLET_HOST_DEVICE: 'works' },
    lacks: cudaLacks,
  },
  {
    name: 'electron',
    command: [...(hasDisplay() ? [] : XVFB), ...playwright('electron')],
    lacks: electronLacks,
  },
  {
    name: 'cameras',
    command: [...ISOLATED, ...vitest('--no-file-parallelism', 'test/isolated')],
    lacks: camerasLack,
  },
  {
    name: 'cameras-electron',
    command: [...ISOLATED, ...XVFB, ...playwright('cameras')],
    lacks: () =>
      camerasLack() ?? (works('xvfb-run', '--help') ? electronLacks() : 'there is no xvfb-run'),
  },
  {
    name: 'interop',
    command: vitest('test/interop'),
    lacks: () =>
      works('parallel', '--version') && works('/usr/bin/python3', '-c', 'import numpy')
        ? null
        : 'it needs GNU parallel and python3-numpy',
  },
  { name: 'chromium', command: playwright('chromium'), lacks: chromiumLacks },
];

const asked = process.argv.slice(2);
if (!asked.every((name) => SUITES.some((suite) => suite.name === name))) {
  console.error(`The suites are ${SUITES.map(({ name }) => name).join(', ')}.`);
  process.exit(2);
}

const counts = { passed: 0, failed: 0, skipped: 0 };
const summary: string[] = [];
for (const { name, command, env, lacks } of SUITES.filter(
  (suite) => asked.length === 0 || asked.includes(suite.name),
)) {
  const missing = await lacks();
  let outcome: keyof typeof counts = process.env.LENSLET_ALL_SUITES ? 'failed' : 'skipped';
  if (missing === null) {
    outcome =
      spawnSync(command[0], command.slice(1), { stdio: 'inherit', env: { ...process.env, ...env } })
        .status === 0
        ? 'passed'
        : 'failed';
  }
  counts[outcome]++;
  summary.push(`${name}: ${outcome}${missing === null ? '' : ` (${missing})`}`);
}
console.log(`\n${summary.join('\n')}`);
console.log(`suites: ${counts.passed} passed, ${counts.failed} failed, ${counts.skipped} skipped`);
process.exitCode = counts.failed > 0 ? 1 : 0;

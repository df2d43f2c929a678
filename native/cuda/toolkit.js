// @ts-check
// Finds and calls nvcc. As a command it prints the toolkit's folder, or compiles to the file named.
import { spawnSync } from 'node:child_process';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const here = fileURLToPath(import.meta.url);
const SOURCE = join(dirname(here), '../src/cuda/cuda_backend.cc');

/** The oldest that CUDA 13 compiles for. A newer GPU's driver compiles the PTX for itself. */
export const OLDEST_ARCHITECTURE = 75;

/** @returns {{ nvcc: string, folder: string } | null} */
export function findToolkit() {
  const homes = [process.env.CUDA_PATH, '/usr/local/cuda'];
  for (const nvcc of ['nvcc', ...homes.flatMap((home) => (home ? [join(home, 'bin/nvcc')] : []))]) {
    const { status, stderr } = spawnSync(nvcc, ['--dryrun', '-x', 'cu', '-c', SOURCE], {
      encoding: 'utf8',
    });
    const top = status === 0 ? /^#\$ (?:TOP|_HERE_)=(.*)/m.exec(stderr)?.[1] : undefined;
    if (top) return { nvcc, folder: resolve(top.trim(), '..').replaceAll('\\', '/') };
  }
  return null;
}

/**
 * Without fused multiply-add, so that it rounds as the CPU backend does.
 * @param {string} nvcc
 * @param {string[]} output
 */
export const compileKernels = (nvcc, output) =>
  spawnSync(
    nvcc,
    [
      ...['-x', 'cu', '-std=c++17', '-O3', '--expt-relaxed-constexpr', '--fmad=false'],
      `-arch=sm_${OLDEST_ARCHITECTURE}`,
      ...output,
      SOURCE,
    ],
    { encoding: 'utf8' },
  );

if (process.argv[1] === here) {
  const [toolkit, object] = [findToolkit(), process.argv.at(2)];
  if (toolkit && object) {
    const host =
      process.platform === 'win32' ? '/MT' : '-fPIC,-fvisibility=hidden,-ffp-contract=off';
    const { status, stderr } = compileKernels(toolkit.nvcc, [
      '-Xcompiler',
      host,
      '-c',
      '-o',
      object,
    ]);
    process.stderr.write(stderr);
    process.exitCode = status ?? 1;
  } else {
    console.log(toolkit?.folder ?? '');
  }
}

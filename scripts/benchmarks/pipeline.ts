import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { installPath } from '../../electron/install-path.ts';
import { referencePath } from '../reference-set.ts';
import { type Figure, median } from './figure.ts';

const CLI = installPath('dist/cli.cjs');
const BOARD = [referencePath('data', 'board', 'raw.png'), '--bayer', 'GBRG'];
const REPORT_PEAK =
  'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';
/** Machines change speed from minute to minute, so the yardstick is taken between the runs. */
const ROUNDS = 5;

const output = (command: string, ...args: string[]): string =>
  execFileSync(command, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'] }).trim();

interface Round {
  yardstickMs: number;
  frameMs: number;
  refocusMs: number;
  stages: Record<string, number>;
}

export function benchmarkPipeline(folder: string): Figure[] {
  const rounds = Array.from({ length: ROUNDS }, () => ({
    ...(JSON.parse(output(process.execPath, CLI, 'bench', ...BOARD, '--json')) as Round),
    yardstickMs: Number(output(referencePath('tools', 'yardstick.py'))),
  }));
  const of = (value: (round: Round) => number): number => median(rounds.map(value));
  const lines = output(
    process.execPath,
    '--import',
    REPORT_PEAK,
    CLI,
    'process',
    ...BOARD,
    '--out',
    join(folder, 'views'),
  );
  return [
    { name: 'yardstick', value: of((round) => round.yardstickMs), unit: 'ms' },
    { name: 'frame', value: of((round) => round.frameMs), unit: 'ms' },
    ...Object.keys(rounds[0].stages).map((name) => ({
      name: `  ${name}`,
      value: of((round) => round.stages[name]),
      unit: 'ms',
    })),
    { name: 'refocus', value: of((round) => round.refocusMs), unit: 'ms' },
    {
      name: 'frame',
      value: of((round) => round.frameMs / round.yardstickMs),
      unit: '× yardstick',
      atMost: 2,
    },
    {
      name: 'refocus',
      value: of((round) => round.refocusMs / round.yardstickMs),
      unit: '× yardstick',
      atMost: 0.25,
    },
    {
      name: 'peak memory of process',
      value: Number(lines.split('\n').at(-1)) / 1024,
      unit: 'MB',
      atMost: 600,
    },
  ];
}

import { cpus, totalmem } from 'node:os';
import type { Command } from 'commander';
import { toProblem } from '../../core/error.ts';
import { createSegment, openSegment } from '../../native/shared-memory.ts';
import { aravisDriver } from '../cameras/aravis-driver.ts';
import { chooseBackend, describeBackend } from '../engine/backend.ts';
import { settingsPath } from '../files/settings-file.ts';
import { findElectron, hasDisplay } from './electron-binary.ts';
import { print, printTable } from './report.ts';

interface Finding {
  name: string;
  ok: boolean;
  detail: string;
}

function attempt(name: string, check: () => string): Finding {
  try {
    return { name, ok: true, detail: check() };
  } catch (error) {
    const { message, tip } = toProblem(error);
    return { name, ok: false, detail: `${message} ${tip}` };
  }
}

function trySharedMemory(): string {
  const writer = createSegment(4096);
  openSegment(4096, process.pid, writer.key()).close();
  writer.close();
  return 'works';
}

function findWindow(): Finding {
  const { path, missing } = findElectron();
  const reason = missing ?? (hasDisplay() ? null : 'there is no display');
  const detail = reason ? `${reason}; the app opens in a browser instead` : `Electron at ${path}`;
  return { name: 'Window', ok: !reason, detail };
}

function run(version: string, json?: boolean): void {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GB`;
  const pipeline = attempt('Pipeline', () => describeBackend(chooseBackend()));
  const findings: Finding[] = [
    { name: 'Lenslet', ok: true, detail: `${version} on Node ${process.versions.node}` },
    {
      name: 'Machine',
      ok: true,
      detail: `${process.platform} ${process.arch}, ${cpus().at(0)?.model ?? 'unknown processor'}, ${memory}`,
    },
    pipeline,
    attempt('CUDA', () => describeBackend(chooseBackend('cuda'))),
    attempt('Cameras', () => aravisDriver.initialise()),
    attempt('Shared memory', trySharedMemory),
    findWindow(),
    { name: 'Settings', ok: true, detail: settingsPath() },
  ];
  if (json) print(JSON.stringify(findings, null, 2));
  else printTable(findings.map(({ name, ok, detail }) => [`${ok ? 'ok' : '--'}  ${name}`, detail]));
  if (!pipeline.ok) process.exitCode = 1;
}

export function addDoctor(program: Command): void {
  program
    .command('doctor')
    .description('say what this machine can do, and how to get what is missing')
    .option('--json', 'print JSON')
    .action(({ json }: { json?: boolean }) => run(program.version() ?? '', json));
}

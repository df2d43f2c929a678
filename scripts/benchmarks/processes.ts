// What an app's processes use, from Linux's /proc.
import { readFileSync, readdirSync } from 'node:fs';

export interface Usage {
  memoryMb: number;
  handles: number;
  threads: number;
  cpuSeconds: number;
}

/** USER_HZ, which is the same on every Linux. */
const TICKS_PER_SECOND = 100;

function usageOf(pid: number): Usage {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  const field = (name: string): number =>
    Number(new RegExp(`${name}:\\s*(\\d+)`).exec(status)?.[1]);
  const times = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13);
  return {
    memoryMb: (field('RssAnon') + field('RssShmem')) / 1000,
    handles: readdirSync(`/proc/${pid}/fd`).length,
    threads: field('Threads'),
    cpuSeconds: (Number(times[0]) + Number(times[1])) / TICKS_PER_SECOND,
  };
}

export function totalUsage(pids: number[]): Usage {
  return pids.map(usageOf).reduce((sum, usage) => ({
    memoryMb: sum.memoryMb + usage.memoryMb,
    handles: sum.handles + usage.handles,
    threads: sum.threads + usage.threads,
    cpuSeconds: sum.cpuSeconds + usage.cpuSeconds,
  }));
}

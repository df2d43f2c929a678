import { Worker } from 'node:worker_threads';
import { type Problem, cancelledError, fromProblem } from '../../core/error.ts';
import { installPath } from '../install-path.ts';
import type { FileTasks } from './file-tasks.ts';

export type TaskReply = { result: unknown } | { problem: Problem };

/** Runs a task on a thread of its own, so that the engine keeps answering and can cancel it. */
export function runFileTask<Name extends keyof FileTasks>(
  name: Name,
  args: Parameters<FileTasks[Name]>,
  signal: AbortSignal,
): Promise<Awaited<ReturnType<FileTasks[Name]>>> {
  if (signal.aborted) return Promise.reject(cancelledError());
  return new Promise((resolve, reject) => {
    const worker = new Worker(installPath('dist/file-worker.cjs'), { workerData: { name, args } });
    const cancel = (): void => {
      reject(cancelledError());
      void worker.terminate();
    };
    signal.addEventListener('abort', cancel);
    worker.once('exit', () => signal.removeEventListener('abort', cancel));
    worker.once('error', reject);
    worker.once('message', (reply: TaskReply) => {
      if ('problem' in reply) reject(fromProblem(reply.problem));
      else resolve(reply.result as Awaited<ReturnType<FileTasks[Name]>>);
    });
  });
}

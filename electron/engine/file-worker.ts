// Runs one file task and ends.
import { parentPort, workerData } from 'node:worker_threads';
import { toProblem } from '../../core/error.ts';
import { type FileTasks, fileTasks } from './file-tasks.ts';
import type { TaskReply } from './run-file-task.ts';

const { name, args } = workerData as { name: keyof FileTasks; args: unknown[] };
const task = fileTasks[name] as (...args: unknown[]) => unknown;
const reply = (message: TaskReply): void => parentPort?.postMessage(message);

Promise.resolve()
  .then(() => task(...args))
  .then(
    (result) => reply({ result }),
    (error: unknown) => reply({ problem: toProblem(error) }),
  );

import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { EngineMessage } from '../../core/protocol.ts';
import type { OpenRequest } from '../../core/source.ts';
import type { ToEngineWorker } from '../engine/engine-worker.ts';
import { installPath } from '../install-path.ts';

export interface EngineEvents {
  onMessage: (message: EngineMessage) => void;
  onFailure: (error: unknown) => void;
}

/** The main thread's handle on the engine. It only passes messages on, and never waits. */
export class EngineThread {
  readonly #worker: Worker;
  readonly #ended: Promise<unknown>;

  constructor(first: OpenRequest, { onMessage, onFailure }: EngineEvents) {
    this.#worker = new Worker(installPath('dist/engine-worker.cjs'), { workerData: first });
    this.#worker.on('message', onMessage);
    this.#ended = once(this.#worker, 'exit').catch(onFailure);
  }

  post(message: ToEngineWorker): void {
    this.#worker.postMessage(message);
  }

  /** Resolves when the engine has finished its files and its thread has ended. */
  async stop(): Promise<void> {
    this.post({ type: 'stop' });
    await this.#ended;
  }
}

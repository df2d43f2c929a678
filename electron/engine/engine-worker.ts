// The engine as a worker thread of Electron's main process.
import { parentPort, workerData } from 'node:worker_threads';
import type { EngineMessage } from '../../core/protocol.ts';
import type { OpenRequest } from '../../core/source.ts';
import { Connection } from './connection.ts';
import { Engine } from './engine.ts';
import { SharedPixels } from './shared-pixels.ts';

export type ToEngineWorker =
  /** A page has loaded, and replaces any before it. */
  | { type: 'connect' }
  | { type: 'request'; request: unknown }
  | { type: 'open'; request: OpenRequest }
  | { type: 'stop' };

async function run(port: NonNullable<typeof parentPort>): Promise<void> {
  const engine = await Engine.create();
  const pixels = new SharedPixels();
  let connection: Connection | null = null;
  const disconnect = (): void => {
    connection?.close();
    pixels.close();
  };
  void engine.begin(workerData as OpenRequest);
  engine.remoteControl.apply().catch((error: unknown) => engine.store.report(error));

  port.on('message', (message: ToEngineWorker) => {
    switch (message.type) {
      case 'connect':
        disconnect();
        connection = new Connection(engine, {
          send: (reply: EngineMessage) => port.postMessage(reply),
          sendPixels: (parts) => pixels.write(parts),
        });
        break;
      case 'request':
        void connection?.receive(message.request);
        break;
      case 'open':
        void engine.openAsBefore(message.request);
        break;
      case 'stop':
        disconnect();
        void engine.dispose().then(() => port.close());
    }
  });
}

if (parentPort) void run(parentPort);

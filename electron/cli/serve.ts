import type { Command } from 'commander';
import { Engine } from '../engine/engine.ts';
import { startWebHost } from '../remote/web-host.ts';
import {
  type InputOptions,
  toFirstRequest,
  wholeNumberWithin,
  withCameraOption,
  withInputOptions,
} from './options.ts';
import { print, tell } from './report.ts';
import { STOP_SIGNALS } from './signals.ts';

/** Starts the engine and its browser host, which run until the process is interrupted. */
export async function serve(
  file: string | undefined,
  options: InputOptions & { port?: number; camera?: string },
): Promise<string> {
  const engine = await Engine.create();
  const host = await startWebHost(engine, options.port ?? 0);
  void engine.openAsBefore(toFirstRequest(file, options));
  for (const signal of STOP_SIGNALS) {
    process.once(signal, () => void host.close().then(() => engine.dispose()));
  }
  tell('Open this address in a browser on this machine. Ctrl+C stops Lenslet.');
  print(host.url);
  return host.url;
}

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .description('run the engine without a window, and show the app in a browser')
    .argument('[file]', 'a file or folder to open (default: the simulated camera)')
    .option(
      '--port <n>',
      'the port on 127.0.0.1 (default: any free one)',
      wholeNumberWithin(0, 65535),
    );
  withCameraOption(withInputOptions(command)).action(
    async (file?: string) => void (await serve(file, command.opts())),
  );
}

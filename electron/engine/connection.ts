import { z } from 'zod';
import { LensletError, toProblem } from '../../core/error.ts';
import {
  type Command,
  type CommandArguments,
  type CommandResult,
  type EngineMessage,
  type PixelHandle,
  commandSchemas,
  requestSchema,
} from '../../core/protocol.ts';
import { packView } from '../../core/views.ts';
import { listFolder } from '../files/list-folder.ts';
import type { Engine } from './engine.ts';

/** What a host provides to join the engine to one window. */
export interface Channel {
  send(message: EngineMessage): void;
  /** Lays the parts end to end where the window can get them. */
  sendPixels(parts: Uint8Array[]): PixelHandle;
}

type Handlers = {
  [Name in Command]: (
    args: CommandArguments<Name>,
  ) => CommandResult<Name> | Promise<CommandResult<Name>>;
};

function validated<Value>(schema: z.ZodType<Value>, value: unknown): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new LensletError('bad-request', {
    message: `The engine refused a request: ${path.join('.') || 'its arguments'}: ${message}.`,
    tip: 'Correct the value, or reload the window.',
  });
}

/** One window's side of the engine: it checks requests, answers them, and mirrors the state. */
export class Connection {
  readonly #channel: Channel;
  readonly #handlers: Handlers;
  readonly #unsubscribe: () => void;
  #closed = false;

  constructor(engine: Engine, channel: Channel) {
    this.#channel = channel;
    this.#handlers = {
      open: (request) => engine.open(request),
      cancel: () => engine.cancel(),
      dismissProblem: () => engine.dismissProblem(),
      setFocus: ({ depth }) => engine.setFocus(depth),
      setDepthSettings: (settings) => engine.setDepthSettings(settings),
      setTheme: ({ theme }) => engine.setTheme(theme),
      clearRecent: () => engine.clearRecent(),
      exportFile: ({ path, content }) => engine.exportFile(path, content),
      listFolder: ({ path }) => listFolder(path ?? '.'),
      fetchView: async ({ view }) => {
        const fetched = await engine.view(view);
        if (!fetched || this.#closed) return null;
        const { data, ...identity } = fetched;
        const { layout, parts } = packView(data);
        return { ...identity, layout, pixels: channel.sendPixels(parts) };
      },
    };
    this.#unsubscribe = engine.subscribe((state) => channel.send({ type: 'state', state }));
    channel.send({ type: 'state', state: engine.state });
  }

  /** Takes anything: what is not a valid request is refused, or dropped if it has no id. */
  async receive(message: unknown): Promise<void> {
    const id = z.object({ id: z.number() }).safeParse(message).data?.id;
    if (id === undefined) return;
    let reply: EngineMessage;
    try {
      const { command, args } = validated(requestSchema, message);
      const handle = this.#handlers[command] as (args: unknown) => unknown;
      reply = {
        type: 'result',
        id,
        result: await handle(validated<unknown>(commandSchemas[command], args)),
      };
    } catch (error) {
      reply = { type: 'failure', id, problem: toProblem(error) };
    }
    if (!this.#closed) this.#channel.send(reply);
  }

  close(): void {
    this.#closed = true;
    this.#unsubscribe();
  }
}

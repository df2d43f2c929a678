import type { Page } from 'playwright';
import { BRIDGE_NAME, type DesktopBridge, IPC } from '../../core/desktop-bridge.ts';
import type { EngineState } from '../../core/engine-state.ts';
import type { Command, CommandArguments, EngineMessage } from '../../core/protocol.ts';
import { withWindow } from './with-window.ts';

/** A second client of the engine, inside the page, beside the app's own. */
export interface Probe {
  state: EngineState;
  call(command: string, args: unknown): Promise<unknown>;
}
declare const probe: Probe;

export const withProbe: typeof withWindow = (folder, args, use) =>
  withWindow(folder, args, async (page, app) => {
    // The engine would take the probe for a new page, and never answer what the app has asked.
    await app.evaluate(({ ipcMain }, name) => void ipcMain.removeAllListeners(name), IPC.connect);
    await page.evaluate((name) => {
      const bridge = Reflect.get(window, name) as DesktopBridge<File>;
      const waiting = new Map<number, (result: unknown) => void>();
      let id = 0;
      const made = {
        call: (command: Command, args: unknown) =>
          new Promise((resolve) => {
            waiting.set(--id, resolve);
            bridge.send({ id, command, args });
          }),
      };
      const receive = (message: EngineMessage): void =>
        message.type === 'state'
          ? void Object.assign(made, { state: message.state })
          : waiting.get(message.id)?.(message.type === 'result' ? message.result : message);
      bridge.connect(receive, () => undefined);
      Object.assign(window, { probe: made });
    }, BRIDGE_NAME);
    // Any change brings the probe its first state.
    await call(page, 'dismissWarning', {});
    return use(page, app);
  });

export const call = <Name extends Command>(
  page: Page,
  command: Name,
  args: CommandArguments<Name>,
): Promise<unknown> =>
  page.evaluate(([name, values]) => probe.call(name, values), [command, args] as [string, unknown]);

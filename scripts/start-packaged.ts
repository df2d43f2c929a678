import { type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Page, chromium } from 'playwright';

export interface PackagedApp extends AsyncDisposable {
  page: Page;
}

interface StartOptions extends Pick<SpawnOptions, 'cwd' | 'env'> {
  /** Attaching takes processor time from the app. */
  attachAfterMs?: number;
}

/**
 * Starts a packaged app, and gives its page. Playwright's own launcher would need a newer Node in
 * the main process than the oldest Electron tested has.
 */
export async function startPackaged(
  executable: string,
  args: string[],
  { attachAfterMs = 0, ...options }: StartOptions = {},
): Promise<PackagedApp> {
  const child = spawn(executable, ['--no-sandbox', '--remote-debugging-port=0', ...args], {
    ...options,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const exited = once(child, 'exit');
  const stop = async (): Promise<void> => {
    child.kill();
    await exited;
  };
  let said = '';
  const address = new Promise<string>((resolve, reject) => {
    child.stderr.on('data', (data: Buffer) => {
      said += data.toString();
      const url = /DevTools listening on (\S+)\n/.exec(said)?.[1];
      if (url) resolve(url);
    });
    exited.then(() => reject(new Error(`The app has ended: ${said}`)), reject);
  });
  try {
    await Promise.all([address, sleep(attachAfterMs)]);
    // Electron refuses the settings that Playwright would otherwise make.
    const browser = await chromium.connectOverCDP(await address, { noDefaults: true });
    const [context] = browser.contexts();
    const page = context.pages().at(0) ?? (await context.waitForEvent('page'));
    return { page, [Symbol.asyncDispose]: stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

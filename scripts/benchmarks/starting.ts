// The packaged app: how soon it shows a picture, and what it costs while nothing happens.
import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright';
import { FIRST_PICTURE } from '../../core/desktop-bridge.ts';
import { packageFolder } from '../package-folder.ts';
import { referencePath } from '../reference-set.ts';
import { startPackaged } from '../start-packaged.ts';
import { electronLacks } from '../test-electron.ts';
import { type Figure, median } from './figure.ts';
import { totalUsage } from './processes.ts';

const STARTS = 5;
const SETTLING_MS = 12_000;
const IDLE_SECONDS = 20;

async function idleShare(page: Page): Promise<number> {
  const session = await page.context().browser()?.newBrowserCDPSession();
  const pids = (await session?.send('SystemInfo.getProcessInfo'))?.processInfo.map(({ id }) => id);
  await sleep(SETTLING_MS);
  const before = totalUsage(pids ?? []).cpuSeconds;
  await sleep(1000 * IDLE_SECONDS);
  return (100 * (totalUsage(pids ?? []).cpuSeconds - before)) / IDLE_SECONDS;
}

export async function benchmarkStarting(folder: string): Promise<Figure[]> {
  const missing = electronLacks();
  if (missing) throw new Error(missing);
  const executable = await packageFolder(folder);
  await cp(referencePath('data', 'board'), join(folder, 'board'), { recursive: true });
  const sources = {
    simulator: [],
    'board file': [join(folder, 'board', 'raw.png'), '--bayer', 'GBRG'],
  };
  const figures: Figure[] = [];
  for (const [name, args] of Object.entries(sources)) {
    const [seconds, idle]: number[][] = [[], []];
    for (let i = 0; i < STARTS; i++) {
      const env = { ...process.env, LENSLET_CONFIG_DIR: join(folder, `${name} ${i}`) };
      const start = Date.now();
      await using app = await startPackaged(executable, args, { env, attachAfterMs: 4000 });
      const drawn = await app.page.waitForFunction((mark) => {
        const entry = performance.getEntriesByName(mark).at(0);
        return entry && performance.timeOrigin + entry.startTime;
      }, FIRST_PICTURE);
      seconds.push((Number(await drawn.jsonValue()) - start) / 1000);
      if (i > 0) continue;
      if (args.length === 0) await app.page.keyboard.press(' ');
      idle.push(await idleShare(app.page));
    }
    figures.push(
      { name: `first picture, ${name}`, value: median(seconds), unit: 's', atMost: 3 },
      { name: `idle, ${name}`, value: median(idle), unit: '% of a core', atMost: 2 },
    );
  }
  return figures;
}

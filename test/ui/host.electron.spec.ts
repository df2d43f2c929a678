import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { optics, saveField, shoot } from '../support/scenes.ts';
import { test } from './app.ts';

const field = await shoot(optics({ layout: 'rgb' }));

test('frames come through shared memory, which the window maps read-only', async ({
  start,
  folder,
}) => {
  const app = await start(saveField(join(folder, 'block'), field));
  await app.shows('raw.png');
  const processes = await app.electron.evaluate(({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows()[0];
    const send = webContents.send.bind(webContents);
    globalThis.sent = [];
    webContents.send = (...args) => (globalThis.sent.push(JSON.stringify(args)), send(...args));
    return [process.pid, webContents.getOSProcessId()];
  });
  await app.button('Raw').click();
  await app.sees(({ red, roughness }) => red > 80 && roughness > 5);

  // The raw view is 1.8 MB, and all that went by IPC is a description of where it lies.
  const sent = (await app.electron.evaluate(() => globalThis.sent)).join();
  expect(sent).toContain('"via":"shared-memory"');
  expect(sent.length).toBeLessThan(10_000);

  if (process.platform !== 'linux') return;
  const [engine, window] = processes.map((id) => {
    const lines = readFileSync(`/proc/${id}/maps`, 'utf8').split('\n');
    return lines
      .filter((line) => line.includes('lenslet-views'))
      .map((line) => line.split(/\s+/))
      .map(([, access, , , inode]) => ({ access, inode }));
  });
  expect(engine).toEqual([{ access: 'rw-s', inode: expect.any(String) }]);
  expect(window).toEqual([{ access: 'r--s', inode: engine[0].inode }]);
});

test('the page has no Node, cannot leave, and gets its picture back after a reload', async ({
  start,
  folder,
}) => {
  const app = await start(saveField(join(folder, 'block'), field));
  await app.shows('raw.png');
  expect(
    await app.page.evaluate(() => [typeof require, typeof process, window.open('about:blank')]),
  ).toEqual(['undefined', 'undefined', null]);
  await app.page.reload();
  await app.sees(({ red, blue }) => red > 150 && blue < 70);
});

test('the native menu drives the window', async ({ start, folder }) => {
  const app = await start(saveField(join(folder, 'block'), field));
  await app.shows('raw.png');
  await app.electron.evaluate(({ Menu }) => {
    const view = Menu.getApplicationMenu().items.find(({ label }) => label === '&View');
    view.submenu.items.find(({ label }) => label === 'Depth').click();
  });
  await expect(app.button('Depth')).toHaveAttribute('aria-pressed', 'true');
});

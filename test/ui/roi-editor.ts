// The ROI tools of a running app, in sensor coordinates.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { optics, saveField, shoot } from '../support/scenes.ts';

export class RoiEditor {
  constructor(app, framePath) {
    Object.assign(this, { app, page: app.page, path: `${framePath}.rois.json` });
  }

  /** Finds where the sensor lies on the page, from the readout and not from what is tested. */
  async locate() {
    const readings = [];
    for (const share of [-0.2, 0.2]) {
      const at = await this.app.place(share, share);
      const before = await this.page.getByRole('contentinfo').textContent();
      await this.page.mouse.move(...at);
      await expect(this.page.getByRole('contentinfo')).not.toHaveText(before);
      const [, x, y] = /x (\d+) y (\d+)/.exec(await this.app.readout.textContent());
      readings.push({ at, sensor: [Number(x), Number(y)] });
    }
    const [a, b] = readings;
    this.zoom = (b.at[0] - a.at[0]) / (b.sensor[0] - a.sensor[0]);
    this.onPage = (point) => point.map((value, i) => a.at[i] + (value - a.sensor[i]) * this.zoom);
  }

  async click(point, options) {
    await this.page.mouse.click(...this.onPage(point), options);
  }

  /** `during` runs with the button still down. */
  async drag(from, to, { key, during } = {}) {
    const { mouse, keyboard } = this.page;
    await mouse.move(...this.onPage(from));
    if (key) await keyboard.down(key);
    await mouse.down();
    await mouse.move(...this.onPage(to), { steps: 2 });
    await during?.();
    await mouse.up();
    if (key) await keyboard.up(key);
  }

  get saved() {
    return existsSync(this.path) ? JSON.parse(readFileSync(this.path, 'utf8')).rois : [];
  }

  /** Waits until the file has that ROI with those values, to within the readout's rounding. */
  async has(name, values) {
    const differs = (actual, wanted) =>
      typeof wanted === 'object'
        ? Object.entries(wanted).some(([key, value]) => differs(actual?.[key], value))
        : actual !== wanted && !(Math.abs(actual - wanted) <= 2.5);
    await expect(() => {
      const roi = this.saved.find((saved) => saved.name === name);
      expect(differs(roi, values), JSON.stringify(roi)).toBe(false);
    }).toPass({ timeout: 10_000, intervals: [30] });
  }

  row(name) {
    return this.page
      .getByRole('table', { name: 'Measurements' })
      .getByRole('row')
      .filter({ has: this.app.button(name) });
  }

  cell(name, quantity) {
    return this.row(name).locator(`[data-quantity=${quantity}]`);
  }

  shape(name, pane = 0) {
    return this.app.pane(pane).locator(`[data-name="${name}"] > .roi-line`);
  }
}

// The block covers x = 160 to 480 and y = 120 to 360, at v = 6; the wall is at v = 3.
export const field = await shoot(optics({ layout: 'rgb' }));
export const ON_BLOCK = /^(5\.9|6\.0)/;
export const ON_WALL = /^(2\.9|3\.0)/;

export async function startWith(start, folder, rois) {
  const path = saveField(join(folder, 'block'), field);
  writeFileSync(`${path}.rois.json`, JSON.stringify({ version: 1, rois }));
  const app = await start(path);
  await expect(app.page.getByRole('table', { name: 'Measurements' })).toBeVisible();
  await app.shows('raw.png');
  return { app, path, editor: new RoiEditor(app, path), keyboard: app.page.keyboard };
}

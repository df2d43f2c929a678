import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { saveRisingBlock } from '../support/scenes.ts';
import { test } from './app.ts';
import { RoiEditor } from './roi-editor.ts';

test('from drawing an ROI to a failed part on screen', async ({ start, folder }) => {
  const path = await saveRisingBlock(join(folder, 'parts'), [6, 4.5, 6]);
  const app = await start(path);
  const { page } = app;
  const editor = new RoiEditor(app, path);
  const shape = app.pane().locator('[data-name="Box 1"]');
  const state = page.getByRole('status', { name: 'State' });
  const bar = page.getByRole('region', { name: 'Job' });
  const allowed = page.getByRole('group', { name: 'Actions' }).locator('button:enabled');
  await app.shows('rising.rays');
  await editor.locate();
  await page.keyboard.press('b');
  await editor.drag([230, 180], [410, 300]);
  await expect(editor.cell('Box 1', 'depthMedian')).toHaveText(/^(5\.9|6\.0)/);

  await page.getByLabel('Add a limit').selectOption('depthMedian');
  await expect(shape).toHaveAttribute('data-verdict', 'pass');
  await app.type('Least Depth (v)', '6,2');
  await expect(shape).toHaveAttribute('data-verdict', 'fail');
  await app.type('Least Depth (v)', '5,5');
  await app.type('Most Depth (v)', '');
  await expect(shape).toHaveAttribute('data-verdict', 'pass');
  await expect.poll(() => editor.saved[0].limits).toEqual({ depthMedian: { min: 5.5 } });

  await app.tab('Job').click();
  await expect(state).toHaveText('Initialized');
  await expect(allowed).toHaveText(['Halt', 'Reset']);
  await app.button('Save as recipe…').click();
  await app.type('Id', 'block');
  await expect(page.getByRole('combobox', { name: 'Recipe' })).toHaveValue('block');
  await app.button('Prepare').click();
  await expect(allowed).toHaveText(['Single job', 'Continuous', 'Halt', 'Reset']);

  await app.button('Single job').click();
  await expect(bar).toContainText(/^Pass.*Ready/);
  await page.keyboard.press('j');
  await expect(bar).toContainText(/^Fail.*Box 1 depth 4\.\d+ v is below 5\.500.*Ready/);
  await expect(shape).toHaveAttribute('data-verdict', 'fail');
  await app.sees(({ red, green }) => red > green + 20);
  const failColour = await shape.evaluate((element) => getComputedStyle(element).color);
  await app.button('3D').click();
  await expect(page.locator('.surface-labels .roi')).toHaveCSS('color', failColour);
  await app.button('Total focus').click();
  await app.button('Single job').click();
  await expect(page.locator('[data-count=Yield]')).toHaveText('66.6 %');
  await expect(shape).toHaveAttribute('data-verdict', 'pass');

  await page
    .getByRole('list', { name: 'Results' })
    .getByRole('button', { name: /is below/ })
    .click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(/\.ray$/);
  await expect(bar).toContainText(/^FailEarlier/);
  await expect(shape).toHaveAttribute('data-verdict', 'fail');
  await app.button('Back to the job').click();
  await app.button('Continuous').click();
  await expect(allowed).toHaveText(['Stop', 'Abort', 'Halt', 'Reset']);
  await app.button('Reset').click();
  await app.button('Select automatic mode').click();
  await expect(state).toHaveText('Initialized');
});

test('the OPC UA server is switched on in the settings, and needs a user beyond loopback', async ({
  start,
  folder,
}) => {
  const app = await start(await saveRisingBlock(join(folder, 'parts'), [6]));
  const server = app.page.getByRole('status', { name: 'OPC UA server' });
  await app.shows('rising.rays');
  await app.tab('Job').click();
  await expect(server).toHaveText('Off');
  await app.button('Set up…').click();
  await app.page.getByLabel('Run the server').check();
  await app.type('Port', '0');
  await app.field('Address').fill('0.0.0.0');
  await app.button('Apply').click();
  await expect(app.alert).toContainText('needs a user with a password');
  await app.field('Address').fill('127.0.0.1');
  await app.field('User').fill('plc');
  await app.field('Password').fill('correct horse');
  await app.button('Apply').click();
  await expect(server).toHaveText(/^opc\.tcp:\/\/127\.0\.0\.1:\d+/);
  const saved = () => readFileSync(join(folder, 'config', 'settings.json'), 'utf8');
  await expect
    .poll(() => JSON.parse(saved()).opcUa)
    .toMatchObject({ enabled: true, user: { name: 'plc' } });
  expect(saved()).not.toContain('horse');
});

import { defineConfig } from '@playwright/test';

/** These use all that differs between the hosts: transport, dialogs, uploads and downloads. */
const ABOUT_THE_HOST = ['files.spec.ts', 'recording.spec.ts', '*.chromium.spec.ts'];

export default defineConfig({
  testDir: 'test/ui',
  // Each test has an engine and a software renderer of its own, which take all of a small machine.
  workers: 1,
  timeout: 90_000,
  expect: { timeout: 20_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  projects: [
    { name: 'electron', testIgnore: '*.{chromium,isolated}.spec.ts' },
    {
      name: 'chromium',
      testMatch: process.env.LENSLET_ALL_SPECS ? '*.spec.ts' : ABOUT_THE_HOST,
      testIgnore: '*.{electron,isolated}.spec.ts',
    },
    { name: 'packaged', testDir: 'test/package', testMatch: '*.spec.ts' },
    { name: 'cameras', testMatch: '*.isolated.spec.ts' },
  ],
});

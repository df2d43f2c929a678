import { defineConfig } from '@playwright/test';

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
    { name: 'chromium', testIgnore: '*.{electron,isolated}.spec.ts' },
    { name: 'cameras', testMatch: '*.isolated.spec.ts' },
  ],
});

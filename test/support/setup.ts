import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { afterAll } from 'vitest';

fc.configureGlobal({ seed: 20261221, numRuns: 100 });

// Each test file gets a temporary folder of its own, and never sees the user's settings.
const folder = mkdtempSync(join(tmpdir(), 'lenslet-test-'));
process.env.LENSLET_TEST_FOLDER = folder;
process.env.LENSLET_CONFIG_DIR = join(folder, 'config');
afterAll(() => rmSync(folder, { recursive: true, force: true }));

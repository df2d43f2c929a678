// Bundles the app into dist/. The targets are those of the oldest Electron that it is tested on.
import { rm } from 'node:fs/promises';
import react from '@vitejs/plugin-react';
import { build as buildNode } from 'esbuild';
import { build as buildPage } from 'vite';

await rm('dist', { recursive: true, force: true });

await buildNode({
  entryPoints: {
    cli: 'electron/cli/cli.ts',
    main: 'electron/main/main.ts',
    preload: 'electron/preload/preload.ts',
    'engine-worker': 'electron/engine/engine-worker.ts',
    'file-worker': 'electron/engine/file-worker.ts',
  },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node18',
  mainFields: ['module', 'main'],
  external: ['electron', 'bufferutil', 'utf-8-validate'],
  define: { 'import.meta.url': 'bundleUrl' },
  banner: {
    js: `'use strict';\nconst bundleUrl = require('node:url').pathToFileURL(__filename).href;`,
  },
  logLevel: 'warning',
});

await buildPage({
  configFile: false,
  root: 'renderer',
  base: './',
  plugins: [react()],
  logLevel: 'warn',
  build: {
    outDir: '../dist/renderer',
    emptyOutDir: true,
    target: 'chrome114',
    // The content security policy allows no inlined fonts.
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 2000,
  },
});

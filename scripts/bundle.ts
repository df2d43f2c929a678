// Bundles the app into dist/. The targets are those of the oldest Electron that it is tested on.
import { execFileSync } from 'node:child_process';
import { cp, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import react from '@vitejs/plugin-react';
import { type BuildOptions, build as buildNode } from 'esbuild';
import { build as buildPage } from 'vite';

await rm('dist', { recursive: true, force: true });

const FOR_NODE = {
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
} satisfies BuildOptions;

await buildNode({
  ...FOR_NODE,
  entryPoints: {
    cli: 'electron/cli/cli.ts',
    library: 'electron/library/index.ts',
    main: 'electron/main/main.ts',
    preload: 'electron/preload/preload.ts',
    'engine-worker': 'electron/engine/engine-worker.ts',
    'file-worker': 'electron/engine/file-worker.ts',
  },
});

await buildNode({
  ...FOR_NODE,
  entryPoints: ['electron/remote/opcua/opcua-worker.ts'],
  // An optional package that node-opcua does without.
  external: ['proper-lockfile'],
  alias: { 'node:dns': './electron/remote/opcua/no-dns.ts' },
});
// Beside each XML file is a digest of it that loads faster.
await cp('node_modules/node-opcua-nodesets/nodesets', 'dist/nodesets', {
  recursive: true,
  filter: (path) => /(nodesets|Opc\.Ua\.(MachineVision\.)?NodeSet2\.(xml|ndjson\.gz))$/.test(path),
});

// Node finds no names in a bundle of this kind, so importers get them from here.
const names = Object.keys(createRequire(import.meta.url)('../dist/library.cjs') as object);
await writeFile(
  'dist/library.js',
  `import library from './library.cjs';\nexport const { ${names.join(', ')} } = library;\n`,
);
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'electron/library'], {
  stdio: 'inherit',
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

// Every addon compiles and links for Windows. Nothing here runs the result.
import { basename, join } from 'node:path';
import headers from 'node-api-headers';
import { expect, test, vi } from 'vitest';
import { newFolder } from '../support/folders.ts';
import { FLAGS, aravisForWindows, importLibrary, mingw, sourcesOf } from './mingw.ts';

vi.setConfig({ testTimeout: 600_000 });

const folder = newFolder();
const nodeApi = await importLibrary(folder, headers.def_paths.node_api_def);
const objects = new Map();

/** The addons share sources, which are compiled once. */
async function compile(sources, flags = []) {
  for (const source of sources.filter((source) => !objects.has(source))) {
    const object = join(folder, `${objects.size}-${basename(source)}.o`);
    await mingw('g++-posix', ...FLAGS, ...flags, '-c', source, '-o', object);
    objects.set(source, object);
  }
  return sources.map((source) => objects.get(source));
}

async function expectAddon(name, inputs) {
  const addon = join(folder, `${name}.node`);
  await mingw('g++-posix', '-shared', '-static', '-s', ...inputs, nodeApi, '-o', addon);
  const description = await mingw('objdump', '--private-headers', addon);
  expect(description).toContain('pei-x86-64');
  expect(description).toContain('napi_register_module_v1');
}

test.each([
  ['lenslet', 'native/binding.gyp'],
  ['shared_memory', 'native/binding.gyp'],
  // nvcc works with MSVC alone, so this is the CUDA addon with the host's launcher.
  ['cuda_on_host', 'native/cuda/binding.gyp'],
])('%s', async (name, gypFile) => {
  await expectAddon(name, await compile(sourcesOf(gypFile, name)));
});

test('aravis', async () => {
  const { flags, libraryFor } = aravisForWindows(folder);
  const compiled = await compile(sourcesOf('native/binding.gyp', 'aravis'), flags);
  await expectAddon('aravis', [...compiled, await libraryFor(compiled)]);
});

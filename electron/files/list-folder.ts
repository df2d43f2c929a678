import { stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { naturalOrder } from '../../core/frame-names.ts';
import type { FolderListing } from '../../core/protocol.ts';
import { readFolder } from './read-folder.ts';

/** Folders first, without hidden entries. */
export async function listFolder(folder: string): Promise<FolderListing> {
  const path = resolve(folder);
  const found = await readFolder(path);
  const entries = await Promise.all(
    found
      .filter(({ name }) => !name.startsWith('.'))
      .map(async (entry) => {
        const entryPath = join(path, entry.name);
        const target = entry.isSymbolicLink() ? await stat(entryPath).catch(() => entry) : entry;
        return { name: entry.name, path: entryPath, isFolder: target.isDirectory() };
      }),
  );
  entries.sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || naturalOrder(a.name, b.name));
  return { path, parent: dirname(path) === path ? null : dirname(path), entries };
}

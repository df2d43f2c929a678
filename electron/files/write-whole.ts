import { randomBytes } from 'node:crypto';
import { mkdir, open, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileError } from './file-error.ts';

export interface FileContent {
  path: string;
  content: Uint8Array | string;
}

/** A hidden name beside a file, to write it under until it is whole. */
export const draftPathOf = (path: string): string =>
  join(dirname(path), `.${basename(path).slice(0, 100)}.${randomBytes(4).toString('hex')}.part`);

async function writeDraft(draft: string, { path, content }: FileContent): Promise<void> {
  // Found now, a folder in the way stops the whole set; at the rename it would stop half of it.
  if ((await stat(path).catch(() => null))?.isDirectory()) {
    throw Object.assign(new Error(), { code: 'EISDIR' });
  }
  await mkdir(dirname(path), { recursive: true });
  const file = await open(draft, 'wx');
  try {
    await file.writeFile(content);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Writes files under other names first, so that a failure leaves the old ones as they were. */
export async function writeWhole(...files: FileContent[]): Promise<void> {
  const drafts = files.map(({ path }) => draftPathOf(path));
  let index = 0;
  try {
    for (; index < files.length; index++) await writeDraft(drafts[index], files[index]);
    for (index = 0; index < files.length; index++) await rename(drafts[index], files[index].path);
  } catch (error) {
    await Promise.allSettled(drafts.map((draft) => rm(draft, { force: true })));
    throw fileError('write', files[index].path, error);
  }
}

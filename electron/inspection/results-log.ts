import { type FileHandle, open, readdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { MOST_RECENT, RecentResults } from '../../core/inspection/recent-results.ts';
import { type InspectionResult, resultSchema } from '../../core/inspection/result.ts';
import { fileError } from '../files/file-error.ts';
import { makeFolder } from '../files/make-folder.ts';
import { InTurn } from '../in-turn.ts';

const TAIL_BYTES = 4 * 2 ** 20;
const DAY_FILE = /^\d{4}-\d\d-\d\d\.jsonl$/;

/** Trimmed, which takes off an editor's byte-order mark too. */
function parseLine(line: string): InspectionResult[] {
  try {
    return [resultSchema.parse(JSON.parse(line.trim()))];
  } catch {
    // Cut short by a crash, or the start of the tail.
    return [];
  }
}

async function readTail(file: FileHandle, bytes: number): Promise<string> {
  const { size } = await file.stat();
  const tail = Buffer.alloc(Math.min(size, bytes));
  await file.read(tail, 0, tail.length, size - tail.length);
  return tail.toString();
}

async function lastLinesOf(path: string): Promise<string[]> {
  const file = await open(path);
  return (await readTail(file, TAIL_BYTES).finally(() => file.close())).split('\n');
}

async function lastResultsIn(folder: string): Promise<InspectionResult[]> {
  const names = (await readdir(folder)).filter((name) => DAY_FILE.test(name)).sort();
  let results: InspectionResult[] = [];
  for (const name of names.reverse().slice(0, 30)) {
    // A day that cannot be read costs only itself.
    const lines = await lastLinesOf(join(folder, name)).catch(() => []);
    results = [...lines.slice(results.length - MOST_RECENT - 1).flatMap(parseLine), ...results];
    if (results.length >= MOST_RECENT) break;
  }
  return results;
}

/**
 * Results as lines of JSON, in a file for each day. A line is with the operating system when `append`
 * resolves, so it survives a crash of Lenslet, and is flushed to the disk right after.
 */
export class ResultsLog {
  folder: string;
  readonly #turns = new InTurn();
  #open: { path: string; file: FileHandle } | null = null;
  #recent: RecentResults | null = null;
  #flushing: Promise<void> | null = null;
  #unflushed = false;

  constructor(folder: string) {
    this.folder = folder;
  }

  /** Oldest first. */
  recent(): Promise<readonly InspectionResult[]> {
    return this.#turns.run(async () => (await this.#loadRecent()).all());
  }

  /** A result that cannot be written is among the recent ones all the same. */
  append(result: InspectionResult): Promise<void> {
    return this.#turns.run(async () => {
      (await this.#loadRecent()).add(result);
      const path = join(this.folder, `${result.timestamp.slice(0, 10)}.jsonl`);
      try {
        const file = await this.#write(path, `${JSON.stringify(result)}\n`);
        this.#unflushed = true;
        this.#flushing ??= this.#flush(file);
      } catch (error) {
        await this.#close();
        throw fileError('write', path, error);
      }
    });
  }

  /** It opens again with the next result. */
  close(): Promise<void> {
    return this.#turns.run(() => this.#close());
  }

  async #loadRecent(): Promise<RecentResults> {
    if (this.#recent) return this.#recent;
    const recent = new RecentResults();
    for (const result of await lastResultsIn(this.folder).catch(() => [])) recent.add(result);
    return (this.#recent = recent);
  }

  async #write(path: string, line: string): Promise<FileHandle> {
    if (this.#open?.path === path) {
      const { file } = this.#open;
      // A log that was deleted meanwhile would swallow every result.
      const [{ nlink }] = await Promise.all([file.stat(), file.appendFile(line)]);
      if (nlink > 0) return file;
    }
    await this.#close();
    await makeFolder(dirname(path));
    const file = await open(path, 'a+');
    this.#open = { path, file };
    const isWhole = ['', '\n'].includes(await readTail(file, 1));
    await file.appendFile(isWhole ? line : `\n${line}`);
    return file;
  }

  async #flush(file: FileHandle): Promise<void> {
    while (this.#unflushed) {
      this.#unflushed = false;
      // Some network file systems cannot, and a disk that has failed refuses the next write.
      await file.datasync().catch(() => undefined);
    }
    this.#flushing = null;
  }

  async #close(): Promise<void> {
    await this.#flushing;
    await this.#open?.file.close().catch(() => undefined);
    this.#open = null;
  }
}

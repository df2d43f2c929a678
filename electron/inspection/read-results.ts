import { open, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { messageWithTip } from '../../core/error.ts';
import { MOST_RECENT } from '../../core/inspection/recent-results.ts';
import { type InspectionResult, resultSchema } from '../../core/inspection/result.ts';
import { errorCode, fileError } from '../files/file-error.ts';
import type { Warn } from '../files/read-whole.ts';
import { readLastLines } from './log-lines.ts';

const DAY_FILE = /^\d{4}-\d\d-\d\d\.jsonl$/;
const MOST_DAYS = 30;
const MOST_WARNINGS = 3;

/** The result, or why the line is none. */
function parseLine(line: string): InspectionResult | string {
  let json: unknown;
  try {
    json = JSON.parse(line);
  } catch {
    return 'is cut short, or is not JSON';
  }
  const { data, error } = resultSchema.safeParse(json);
  if (data) return data;
  const field = error.issues[0].path.join('.').slice(0, 80);
  return field ? `has no valid "${field}"` : 'is not a result';
}

/** Up to `most`, newest first. */
async function readDay(
  path: string,
  most: number,
  warn: Warn,
): Promise<{ results: InspectionResult[]; areAll: boolean }> {
  const file = await open(path);
  const { lines, areAll, hasUtf32 } = await readLastLines(file).finally(() => file.close());
  if (hasUtf32)
    warn(`${path} is saved as UTF-32, and those results are left out. Save it as UTF-8.`);
  const results: InspectionResult[] = [];
  let [flawed, firstFlaw] = [0, ''];
  for (let i = lines.length - 1; i >= 0 && results.length < most; i--) {
    const line = lines[i].trim();
    if (line === '') continue;
    const parsed = parseLine(line);
    if (typeof parsed === 'object') {
      results.push(parsed);
    } else {
      flawed++;
      firstFlaw = `line ${areAll ? i + 1 : `${lines.length - i} from the end`} ${parsed}`;
    }
  }
  if (flawed > 0) {
    const [count, them] = flawed > 1 ? [`${flawed} lines are`, 'them'] : ['One line is', 'it'];
    warn(`${count} left out of ${path}: ${firstFlaw}. Correct or delete ${them}.`);
  }
  return { results, areAll };
}

/** Oldest first. A line or a day that cannot be read costs only itself; one warning tells of all. */
export async function readLastResults(folder: string, warn: Warn): Promise<InspectionResult[]> {
  const warnings: string[] = [];
  const names = await readdir(folder).catch((error: unknown) => {
    // No result has been written there, and the first will say what is wrong with the path.
    if (!['ENOENT', 'ENOTDIR'].includes(errorCode(error)))
      warnings.push(messageWithTip(fileError('read', folder, error)));
    return [];
  });
  const days = names.filter((name) => DAY_FILE.test(name)).sort();
  const results: InspectionResult[] = [];
  for (const path of days
    .slice(-MOST_DAYS)
    .reverse()
    .map((name) => join(folder, name))) {
    try {
      const day = await readDay(path, MOST_RECENT - results.length, (text) => warnings.push(text));
      results.push(...day.results);
      // The day before would follow a gap.
      if (!day.areAll || results.length >= MOST_RECENT) break;
    } catch (error) {
      warnings.push(messageWithTip(fileError('read', path, error)));
    }
  }
  if (warnings.length > MOST_WARNINGS)
    warnings.splice(MOST_WARNINGS, Infinity, 'Earlier logs have flaws too.');
  if (warnings.length > 0) warn(warnings.join(' '));
  return results.reverse();
}

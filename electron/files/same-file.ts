import { statSync } from 'node:fs';

function identityOf(path: string): string | null {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev} ${ino}`;
  } catch {
    return null;
  }
}

/** Whether a file exists and is one of the others, under whatever name or link. */
export function isAmong(path: string, others: (string | null | undefined)[]): boolean {
  const identity = identityOf(path);
  return identity !== null && others.some((other) => other && identityOf(other) === identity);
}

import type { InspectionResult } from './result.ts';

export const MOST_RECENT = 1000;
/** Of the recent results together, for recipes with thousands. */
const MOST_RECENT_CHECKS = 200_000;

/** The newest results, as many as are kept in memory. */
export class RecentResults {
  readonly #results: InspectionResult[] = [];
  #checks = 0;

  /** Oldest first. */
  all(): InspectionResult[] {
    return [...this.#results];
  }

  has(resultId: string): boolean {
    return this.#results.some((result) => result.resultId === resultId);
  }

  add(result: InspectionResult): void {
    this.#results.push(result);
    this.#checks += result.checks.length;
    while (this.#results.length > MOST_RECENT || this.#checks > MOST_RECENT_CHECKS)
      this.#checks -= this.#results.shift()?.checks.length ?? 0;
  }
}

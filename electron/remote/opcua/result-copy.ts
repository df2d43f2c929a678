import type { InspectionResult } from '../../../core/inspection/result.ts';

/** As many as the station keeps. */
const MOST_RESULTS = 1000;

/** The station's recent results, kept on this thread so that queries cost the engine nothing. */
export class ResultCopy {
  readonly #fetch: () => Promise<readonly InspectionResult[]>;
  #results = new Map<string, InspectionResult>();
  #filled: Promise<void> | undefined;

  constructor(fetch: () => Promise<readonly InspectionResult[]>) {
    this.#fetch = fetch;
  }

  add(result: InspectionResult): void {
    this.#results.set(result.resultId, result);
    for (const id of this.#results.keys()) {
      if (this.#results.size <= MOST_RESULTS) break;
      this.#results.delete(id);
    }
  }

  /** After events were lost, the next query fetches the station's results again. */
  markIncomplete(): void {
    this.#results.clear();
    this.#filled = undefined;
  }

  /** By id, oldest first. */
  async all(): Promise<ReadonlyMap<string, InspectionResult>> {
    await (this.#filled ??= this.#fill());
    return this.#results;
  }

  async #fill(): Promise<void> {
    const fetched = await this.#fetch().catch((error: unknown) => {
      this.#filled = undefined;
      throw error;
    });
    const added = this.#results.values();
    this.#results = new Map();
    for (const result of [...fetched, ...added]) this.add(result);
  }
}

import { type Optics, type Readout, reframe } from '../../core/grid/optics.ts';

const NONE: Optics = { calibration: null, white: null };

/** Gives the same objects while nothing changes, since pipelines tell white images apart by identity. */
export class OpticsCache {
  #kept: { key: string; from: Optics; optics: Optics } | null = null;

  /** `known` for the readout `now`, whose key is `key`. */
  get(known: { optics: Optics; readout: Readout } | undefined, now: Readout, key: string): Optics {
    if (!known) return NONE;
    const { optics: from, readout } = known;
    const kept = this.#kept;
    if (
      kept?.key === key &&
      kept.from.white === from.white &&
      kept.from.calibration === from.calibration
    )
      return kept.optics;
    this.#kept = { key, from, optics: reframe(from, readout, now) };
    return this.#kept.optics;
  }
}

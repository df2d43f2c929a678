import type { Notice } from '../error.ts';
import { type Frame, type FrameFormat, fullScale } from '../frame.ts';

/** Hot pixels stay below this share. */
const SATURATED_SHARE = 0.001;
/** Of full scale. Darker, and its noise shows in every frame that it corrects. */
const DIMMEST = 0.3;

/** The mean of several frames of one format, in 16 bits so that it keeps what averaging gains. */
export class WhiteAverage {
  frames = 0;
  readonly #format: FrameFormat;
  readonly #sums: Float32Array;
  #saturated = 0;

  constructor({ format, samples }: Frame) {
    this.#format = format;
    this.#sums = new Float32Array(samples.length);
  }

  add({ format, samples }: Frame): void {
    const sums = this.#sums;
    // Cameras clip a count or so short of their full scale, and left-aligned data further.
    const clipped = 0.995 * fullScale(format.bits);
    const scale = 65535 / fullScale(format.bits);
    let saturated = 0;
    for (let i = 0; i < samples.length; i++) {
      sums[i] += samples[i] * scale;
      if (samples[i] >= clipped) saturated++;
    }
    this.#saturated += saturated;
    this.frames++;
  }

  /** `level` is that of the lens centres, as a share of full scale. */
  result(): { white: Frame; level: number; notices: Notice[] } {
    const samples = new Uint16Array(this.#sums.length);
    const counts = new Uint32Array(256);
    for (let i = 0; i < samples.length; i++) {
      samples[i] = Math.min(this.#sums[i] / this.frames + 0.5, 65535);
      counts[samples[i] >> 8]++;
    }
    let top = 255;
    for (let brighter = counts[top]; brighter < 0.02 * samples.length;) brighter += counts[--top];
    const level = (top + 1) / 256;
    const saturated = this.#saturated / this.frames / samples.length;
    const message =
      saturated > SATURATED_SHARE
        ? `${(100 * saturated).toFixed(1)} % of the pixels are saturated, which leaves the lenses' pattern in corrected frames. Lower the exposure, and take it again.`
        : level < DIMMEST &&
          `It reaches only ${Math.round(100 * level)} % of full scale, which adds noise. Raise the exposure, and take it again.`;
    return {
      white: { format: { ...this.#format, bits: 16 }, samples },
      level,
      notices: message ? [{ level: 'warning', message }] : [],
    };
  }
}

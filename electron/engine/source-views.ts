import { type DepthSettings, type DepthSummary, summariseDepth } from '../../core/depth.ts';
import { LensletError } from '../../core/error.ts';
import { type DepthMap, type Picture, type ScalarMap, rawPicture } from '../../core/frame.ts';
import type { View } from '../../core/views.ts';
import type { RunningActivity } from './activities.ts';
import { type Source, lightFieldOf } from './open-source.ts';
import type { Pipeline, Stage } from './pipeline.ts';

/** The share of the work that is done when each stage ends. */
const PROGRESS: Partial<Record<Stage, number>> = {
  configure: 0.1,
  prepare: 0.15,
  match: 0.55,
  fuse: 0.8,
};

/** The views of one opened frame. Depth and total focus stay until newer ones are complete. */
export class SourceViews {
  readonly source: Source;
  focus: number;
  readonly #pipeline: Pipeline;
  #measured: { settings: DepthSettings; depth: DepthMap; totalFocus: Picture } | null = null;

  constructor(pipeline: Pipeline, source: Source, focus: number) {
    this.#pipeline = pipeline;
    this.source = source;
    this.focus = focus;
  }

  get measuredWith(): DepthSettings | undefined {
    return this.#measured?.settings;
  }

  async measure(
    settings: DepthSettings,
    { signal, setProgress }: RunningActivity,
  ): Promise<DepthSummary & { ms: number }> {
    const field = lightFieldOf(this.source);
    let ms = 0;
    const onStage = (stage: Stage, stageMs: number): void => {
      if (stage !== 'configure') ms += stageMs;
      setProgress(PROGRESS[stage] ?? 1);
    };
    const [depth, totalFocus] = await Promise.all([
      this.#pipeline.depth(field, settings, { signal, onStage }),
      this.#pipeline.totalFocus(field, settings, { signal, onStage }),
    ]);
    this.#measured = { settings, depth, totalFocus };
    return { ...summariseDepth(depth), ms };
  }

  async picture(view: Exclude<View, 'depth'>): Promise<Picture> {
    if (view === 'raw') return rawPicture(this.source.frame);
    const field = lightFieldOf(this.source);
    if (view === 'processed') return this.#pipeline.processed(field);
    if (view === 'refocus') return this.#pipeline.refocus(field, this.focus);
    return this.#requireMeasured().totalFocus;
  }

  depth(): DepthMap {
    return this.#requireMeasured().depth;
  }

  lensDepth(signal: AbortSignal): Promise<ScalarMap> {
    return this.#pipeline.lensDepth(lightFieldOf(this.source), this.#requireMeasured().settings, {
      signal,
    });
  }

  #requireMeasured(): { settings: DepthSettings; depth: DepthMap; totalFocus: Picture } {
    if (this.#measured) return this.#measured;
    throw new LensletError('bad-request', {
      message: `The depth of ${this.source.info.name} has not been computed.`,
      tip: 'Wait for it, or start it again in the Depth panel.',
    });
  }
}

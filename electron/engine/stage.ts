import { type DepthSettings, type DepthSummary, summariseDepth } from '../../core/depth.ts';
import type { EngineState, FrameLabel } from '../../core/engine-state.ts';
import { LensletError, cancelledError } from '../../core/error.ts';
import { type DepthMap, type Frame, type Picture, rawPicture } from '../../core/frame.ts';
import type { RawFrame } from '../../core/pixel-format.ts';
import { VIEWS, type View, type ViewData } from '../../core/views.ts';
import { toRawFrame, unpackFrame } from '../files/raw-frames.ts';
import { type Source, lightFieldOf } from './open-source.ts';
import { Pipeline, type RunOptions, type Stage as PipelineStage } from './pipeline.ts';
import type { StateStore } from './state-store.ts';

/** The share of the work that is done when each stage ends. */
const PROGRESS: Partial<Record<PipelineStage, number>> = {
  configure: 0.1,
  prepare: 0.15,
  match: 0.55,
  fuse: 0.8,
};
/** With no new frame for this long, the picture rests. */
const REST_MS = 400;

interface Measured {
  settings: DepthSettings;
  depth: DepthMap;
  totalFocus: Picture | null;
}

/** A frame on show. A camera's is copied out of its ring only if someone asks for it. */
export class Shown {
  readonly source: Source;
  readonly label: FrameLabel;
  measured: Measured | null = null;
  /** The run at the chosen quality. It never rejects. */
  measuring: Promise<void> | null = null;
  readonly #raw: RawFrame & { dispose?: () => void };
  #frame: Frame | null = null;

  constructor(source: Source, raw: RawFrame & { dispose?: () => void }, label: FrameLabel) {
    this.source = source;
    this.#raw = raw;
    this.label = label;
  }

  get wasAskedFor(): boolean {
    return this.#frame !== null;
  }

  get frame(): Frame {
    this.#frame ??= unpackFrame(this.#raw);
    this.release();
    return this.#frame;
  }

  get raw(): RawFrame {
    return toRawFrame(this.frame, this.#raw.info);
  }

  release(): void {
    this.#raw.dispose?.();
  }
}

export interface Fetched {
  sourceId: number;
  frame: FrameLabel;
  views: { view: View; revision: number; data: ViewData }[];
}

/** Keeps a range that has hardly changed, so that the colours of live depth do not flicker. */
function steadied(summary: DepthSummary, before: DepthSummary | null): DepthSummary {
  const near = (end: 'min' | 'max'): boolean =>
    before !== null && Math.abs(summary.range[end] / before.range[end] - 1) < 0.08;
  return before && near('min') && near('max') ? { ...summary, range: before.range } : summary;
}

/**
 * The frame on show, and its views. While frames follow each other, a view is computed only when a
 * window asks, from the newest frame, at fast quality. When one rests, it gets the chosen quality.
 */
export class Stage {
  readonly pipeline = new Pipeline();
  /** Frames that a newer one replaced before any window asked. */
  notShown = 0;
  readonly #store: StateStore;
  #shown: Shown | null = null;
  #lastRevision = 0;
  #focusChosen = false;
  #restTimer: NodeJS.Timeout | undefined;

  constructor(store: StateStore) {
    this.#store = store;
  }

  get shown(): Shown {
    if (this.#shown) return this.#shown;
    throw new LensletError('bad-request', {
      message: 'No frame is showing.',
      tip: 'Open a frame, or start the camera.',
    });
  }

  /** Its frames come by `show`. The same scene with other choices keeps its focus. */
  setSource({ info }: Source): void {
    const before = this.#store.state.source?.request;
    if (info.request.path !== before?.path || info.request.camera !== before.camera)
      this.#focusChosen = false;
    this.clear();
    this.#store.update({
      source: { ...info, id: ++this.#lastRevision },
      revisions: {},
      depth: null,
      moving: false,
    });
  }

  clear(): void {
    this.#store.activities.cancel('depth');
    clearTimeout(this.#restTimer);
    this.#shown?.release();
    this.#shown = null;
  }

  /** `more` says that another frame is expected soon. */
  show(shown: Shown, more: boolean): void {
    const before = this.#shown;
    this.clear();
    this.#shown = shown;
    const views = shown.source.info.calibration ? VIEWS : (['raw'] as const);
    if (!before && !more) {
      this.#store.update({
        revisions: this.#revised(
          views.filter((view) => view !== 'depth' && view !== 'total-focus'),
        ),
      });
      void this.#measure();
      return;
    }
    this.#restTimer = setTimeout(() => this.#rest(), REST_MS);
    // Windows that have not caught up with the last change will get this frame anyway.
    if (before && !before.wasAskedFor && this.#store.state.moving) this.notShown++;
    else this.#store.update({ revisions: this.#revised(views), moving: true });
  }

  setFocus(depth: number): void {
    this.#focusChosen = true;
    this.#focusOn(depth);
  }

  async setDepthSettings(depthSettings: DepthSettings): Promise<void> {
    this.#store.update({ depthSettings });
    const shown = this.#shown;
    if (this.#store.state.moving) return;
    await this.#measure();
    // After a cancel or a failure, the state goes back to the settings of the depth that shows.
    if (
      shown?.measured &&
      shown === this.#shown &&
      this.#store.state.depthSettings === depthSettings
    ) {
      this.#store.update({ depthSettings: shown.measured.settings });
    }
  }

  /** Those of the views that exist, all of one frame. */
  async fetch(wanted: View[]): Promise<Fetched | null> {
    const { source, revisions, focus } = this.#store.state;
    const shown = this.#shown;
    if (!shown || !source) return null;
    const views: Fetched['views'] = [];
    for (const view of new Set(wanted)) {
      const revision = revisions[view];
      if (revision !== undefined)
        views.push({ view, revision, data: await this.view(shown, view, focus) });
    }
    return views.length > 0 ? { sourceId: source.id, frame: shown.label, views } : null;
  }

  async view(shown: Shown, view: View, focus = this.#store.state.focus): Promise<ViewData> {
    if (view === 'raw') return rawPicture(shown.frame);
    const field = lightFieldOf(shown.source, shown.frame);
    if (view === 'processed') return this.pipeline.processed(field);
    if (view === 'refocus') return this.pipeline.refocus(field, focus);
    // A fast run started now would end after that one, and replace its better result.
    if (!shown.measured) await shown.measuring;
    const fast: DepthSettings = { ...this.#store.state.depthSettings, quality: 'fast' };
    const measured =
      shown.measured ?? (await this.#compute(shown, fast, view === 'total-focus', {}));
    if (view === 'depth') return measured.depth;
    return (measured.totalFocus ??= await this.pipeline.totalFocus(field, measured.settings));
  }

  #rest(): void {
    this.#store.update({ moving: false });
    void this.#measure();
  }

  /** New revisions for views whose pixels have changed. */
  #revised(views: readonly View[]): EngineState['revisions'] {
    const revision = ++this.#lastRevision;
    return {
      ...this.#store.state.revisions,
      ...Object.fromEntries(views.map((view) => [view, revision])),
    };
  }

  #focusOn(focus: number): void {
    if (this.#shown?.source.info.calibration)
      this.#store.update({ focus, revisions: this.#revised(['refocus']) });
  }

  async #compute(
    shown: Shown,
    settings: DepthSettings,
    withPicture: boolean,
    { signal, onStage }: RunOptions,
  ): Promise<Measured> {
    const field = lightFieldOf(shown.source, shown.frame);
    let ms = 0;
    const options: RunOptions = {
      signal,
      onStage(stage, stageMs) {
        if (stage !== 'configure') ms += stageMs;
        onStage?.(stage, stageMs);
      },
    };
    const [depth, totalFocus] = await Promise.all([
      this.pipeline.depth(field, settings, options),
      withPicture ? this.pipeline.totalFocus(field, settings, options) : null,
    ]);
    if (signal?.aborted) throw cancelledError();
    const measured = (shown.measured = { settings, depth, totalFocus });
    if (shown.source !== this.#shown?.source) return measured;

    const { state } = this.#store;
    const summary = steadied(summariseDepth(depth), state.moving ? state.depth : null);
    if (!this.#focusChosen && summary.measuredShare > 0)
      this.setFocus(Math.round(summary.median * 100) / 100);
    this.#store.update({ depth: { ...summary, ms } });
    return measured;
  }

  async #measure(): Promise<void> {
    const shown = this.#shown;
    if (!shown?.source.info.calibration) return;
    shown.measuring = this.#store.activities
      .run('depth', 'Computing depth', async ({ signal, setProgress }) => {
        await this.#compute(shown, this.#store.state.depthSettings, true, {
          signal,
          onStage: (stage) => setProgress(PROGRESS[stage] ?? 1),
        });
        this.#store.update({ revisions: this.#revised(['depth', 'total-focus']) });
      })
      .catch((error: unknown) => this.#store.report(error));
    await shown.measuring;
  }
}

import type { DepthSettings } from '../../core/depth.ts';
import { LensletError, cancelledError, isCancelled, toProblem } from '../../core/error.ts';
import type { EngineState, ExportContent } from '../../core/protocol.ts';
import { type Settings, type Theme, withRecent } from '../../core/settings.ts';
import type { OpenRequest } from '../../core/source.ts';
import type { View, ViewData } from '../../core/views.ts';
import { readSettings, settingsPath, writeSettings } from '../files/settings-file.ts';
import { writeWhole } from '../files/write-whole.ts';
import { Activities } from './activities.ts';
import { describeBackend } from './backend.ts';
import { encodeExport } from './export-file.ts';
import { Pipeline } from './pipeline.ts';
import { runFileTask } from './run-file-task.ts';
import { SourceViews } from './source-views.ts';

/** Until a frame's depth is known: the middle of most cameras' range. */
const FIRST_FOCUS = 4;

/** Owns what is open, and is the truth about it. Nothing here blocks its thread for long. */
export class Engine {
  #state: EngineState;
  #settings: Settings;
  #views: SourceViews | null = null;
  #lastRevision = 0;
  #focusChosen = false;
  #saving: Promise<void> = Promise.resolve();
  readonly #pipeline = new Pipeline();
  readonly #listeners = new Set<(state: EngineState) => void>();
  readonly #activities = new Activities((activity) => this.#update({ activity }));

  static async create(): Promise<Engine> {
    return new Engine(await readSettings(settingsPath()));
  }

  private constructor(settings: Settings) {
    this.#settings = settings;
    this.#state = {
      backend: describeBackend(this.#pipeline.backend),
      source: null,
      revisions: {},
      focus: FIRST_FOCUS,
      depthSettings: { range: null, quality: 'best' },
      depth: null,
      activity: null,
      problem: null,
      recent: settings.recent,
      theme: settings.theme,
    };
  }

  get state(): EngineState {
    return this.#state;
  }

  /** Returns the function that ends the subscription. */
  subscribe(listener: (state: EngineState) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /** A failure shows in the state, and leaves what was open as it was. */
  async open(request: OpenRequest): Promise<void> {
    const { path } = request;
    await this.#reporting(request, () =>
      this.#activities.run(
        'open',
        path === null ? 'Rendering the sample' : 'Opening',
        async ({ signal }) => {
          const source = await runFileTask('openSource', [request], signal);
          this.#activities.cancel('depth');
          this.#views = new SourceViews(this.#pipeline, source, this.#state.focus);
          // The same file with other choices is the same scene, so the focus stays.
          if (path !== this.#state.source?.request.path) this.#focusChosen = false;
          const id = ++this.#lastRevision;
          const revisions = source.info.calibration
            ? { raw: id, processed: id, refocus: id }
            : { raw: id };
          this.#update({ source: { ...source.info, id }, revisions, depth: null, problem: null });
          if (path !== null) this.#save({ recent: withRecent(this.#settings.recent, request) });
          void this.#measure();
        },
      ),
    );
  }

  /** For a file named from outside: it gets the choices it was last opened with, unless it has any. */
  openAsBefore(request: OpenRequest): Promise<void> {
    const { path, ...choices } = request;
    const chosen = Object.values<unknown>(choices).some((choice) => choice !== undefined);
    const before = this.#settings.recent.find((recent) => recent.path === path);
    return this.open(chosen ? request : (before ?? request));
  }

  cancel(): void {
    this.#activities.cancelNewest();
  }

  dismissProblem(): void {
    this.#update({ problem: null });
  }

  setFocus(depth: number): void {
    this.#focusChosen = true;
    this.#focusOn(depth);
  }

  async setDepthSettings(depthSettings: DepthSettings): Promise<void> {
    this.#update({ depthSettings });
    const views = this.#views;
    await this.#measure();
    // After a cancel or a failure, the state goes back to the settings of the depth that shows.
    if (
      views?.measuredWith &&
      views === this.#views &&
      this.#state.depthSettings === depthSettings
    ) {
      this.#update({ depthSettings: views.measuredWith });
    }
  }

  setTheme(theme: Theme): void {
    this.#save({ theme });
  }

  clearRecent(): void {
    this.#save({ recent: [] });
  }

  /** Null when the view does not exist, or not yet. */
  async view(view: View): Promise<{ sourceId: number; revision: number; data: ViewData } | null> {
    const { source, revisions } = this.#state;
    const revision = revisions[view];
    if (!this.#views || !source || revision === undefined) return null;
    const data = view === 'depth' ? this.#views.depth() : await this.#views.picture(view);
    return { sourceId: source.id, revision, data };
  }

  async exportFile(path: string, content: ExportContent): Promise<void> {
    const views = this.#views;
    if (!views) {
      throw new LensletError('bad-request', {
        message: 'Nothing is open to export.',
        tip: 'Open a frame first.',
      });
    }
    const { request, calibrationPath, whitePath } = views.source.info;
    if (
      [request.path, whitePath, content.kind === 'calibration' ? null : calibrationPath].includes(
        path,
      )
    ) {
      throw new LensletError('cannot-write', {
        message: `${path} is one of the files that the open frame is read from.`,
        tip: 'Export under another name.',
      });
    }
    await this.#activities.run(Symbol(), 'Exporting', async ({ signal }) => {
      await writeWhole({ path, content: await encodeExport(views, content, signal) });
    });
  }

  async dispose(): Promise<void> {
    this.#listeners.clear();
    this.#activities.cancelAll();
    this.#pipeline.dispose();
    await this.#saving;
  }

  #update(change: Partial<EngineState>): void {
    this.#state = { ...this.#state, ...change };
    for (const listener of this.#listeners) listener(this.#state);
  }

  /** New revisions for views whose pixels have changed. */
  #revised(...views: View[]): EngineState['revisions'] {
    const revision = ++this.#lastRevision;
    return {
      ...this.#state.revisions,
      ...Object.fromEntries(views.map((view) => [view, revision])),
    };
  }

  #focusOn(focus: number): void {
    if (!this.#views?.source.info.calibration) return;
    this.#views.focus = focus;
    this.#update({ focus, revisions: this.#revised('refocus') });
  }

  async #measure(): Promise<void> {
    const views = this.#views;
    if (!views?.source.info.calibration) return;
    await this.#reporting(undefined, () =>
      this.#activities.run('depth', 'Computing depth', async (activity) => {
        const depth = await views.measure(this.#state.depthSettings, activity);
        if (views !== this.#views) throw cancelledError();
        if (!this.#focusChosen) this.#focusOn(Math.round(depth.median * 100) / 100);
        this.#update({ depth, revisions: this.#revised('depth', 'total-focus') });
      }),
    );
  }

  async #reporting(request: OpenRequest | undefined, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!isCancelled(error)) this.#update({ problem: { ...toProblem(error), request } });
    }
  }

  #save(change: Partial<Pick<Settings, 'recent' | 'theme'>>): void {
    this.#settings = { ...this.#settings, ...change };
    this.#update(change);
    this.#saving = this.#saving.then(() =>
      this.#reporting(undefined, () => writeSettings(settingsPath(), this.#settings)),
    );
  }
}

import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { LINEAR_LOOK } from '../../core/display/look.ts';
import { LensletError, cancelledError } from '../../core/error.ts';
import { isRaysName } from '../../core/frame-names.ts';
import type { DepthMap, Picture } from '../../core/frame.ts';
import { formatCalibration } from '../../core/grid/calibration-xml.ts';
import type { RawFrame } from '../../core/pixel-format.ts';
import type { ExportContent } from '../../core/protocol.ts';
import type { FileView } from '../../core/views.ts';
import { unpackFrame } from '../files/raw-frames.ts';
import { isAmong } from '../files/same-file.ts';
import { readFrames } from '../files/sequences/read-frames.ts';
import { saveRays } from '../files/sequences/save-rays.ts';
import { type FileContent, writeWhole } from '../files/write-whole.ts';
import type { RunningActivity } from './activities.ts';
import { type FileSource, type Source, lightFieldOf } from './open-source.ts';
import { Pipeline } from './pipeline.ts';
import { renderView, viewFileName } from './render-files.ts';
import { runFileTask } from './run-file-task.ts';
import type { Shown, Stage } from './stage.ts';
import type { StateStore } from './state-store.ts';

export interface ExportedRange {
  first: number;
  last: number;
}

export interface RangeTarget {
  path: string;
  /** The user has agreed to replace a file of that name. */
  replace: boolean;
  views: FileView[];
}

/** Writes what the user exports. */
export class Exporter {
  readonly #store: StateStore;
  readonly #stage: Stage;

  constructor(store: StateStore, stage: Stage) {
    this.#store = store;
    this.#stage = stage;
  }

  async exportFile(path: string, content: ExportContent): Promise<void> {
    const { shown } = this.#stage;
    const { info, white } = shown.source;
    this.#protect(shown.source, path, content.kind === 'calibration');
    if (content.kind !== 'ray' && isRaysName(path)) {
      throw new LensletError('cannot-write', {
        message: `${path} is the name of a recording.`,
        tip: 'Export under another name.',
      });
    }
    await this.#store.activities.run(Symbol(), 'Exporting', async ({ signal }) => {
      const { raw } = shown;
      if (content.kind === 'ray')
        await saveRays(
          path,
          {
            format: raw.format,
            calibration: info.calibration,
            white,
            metadata: { from: info.name },
          },
          [raw],
          'replace',
        );
      else await writeWhole({ path, content: await this.#encode(shown, content, signal) });
    });
  }

  /** With no views a .rays file, otherwise a folder of files. Damaged frames are left out, and named. */
  async exportRange(
    source: FileSource,
    { first, last }: ExportedRange,
    { path, replace, views }: RangeTarget,
    label = 'Exporting',
  ): Promise<void> {
    this.#protect(source, path, false);
    if (
      views.length > 0 &&
      existsSync(path) &&
      (await readdir(path).catch(() => [path])).length > 0
    ) {
      throw new LensletError('exists', {
        message: `${path} exists already.`,
        tip: 'Name a new or an empty folder.',
      });
    }
    const damaged: number[] = [];
    await this.#store.activities.run(Symbol(), label, async (activity) => {
      const indices = Array.from({ length: last - first + 1 }, (_, i) => first + i);
      const frames = this.#tracked(
        readFrames(source.sequence, indices, (index) => damaged.push(index)),
        { first, last },
        activity,
      );
      if (views.length > 0) await this.#writeViews(source, frames, path, views, activity.signal);
      else await saveRays(path, source.sequence.header, frames, replace ? 'replace' : 'refuse');
    });
    if (damaged.length === 0) return;
    const message = `The export is complete, except for damaged frames: ${damaged.slice(0, 20).join(', ')}${damaged.length > 20 ? ' and more' : ''}.`;
    this.#store.report(
      new LensletError('damaged-frame', {
        message,
        tip: 'If the source is a copy, copy it again.',
      }),
    );
  }

  #protect({ info }: Source, path: string, mayBeCalibration: boolean): void {
    const { recording } = this.#store.state;
    const inUse = [
      info.request.path,
      info.whitePath,
      mayBeCalibration ? null : info.calibrationPath,
      recording?.status === 'finished' ? null : recording?.path,
    ];
    if (isAmong(path, inUse))
      throw new LensletError('cannot-write', {
        message: `${path} is one of the files that are open.`,
        tip: 'Export under another name.',
      });
  }

  async *#tracked<Item extends { index: number }>(
    frames: AsyncIterable<Item>,
    { first, last }: ExportedRange,
    { signal, setProgress }: RunningActivity,
  ): AsyncGenerator<Item> {
    for await (const frame of frames) {
      if (signal.aborted) throw cancelledError();
      setProgress((frame.index - first) / (last - first + 1));
      yield frame;
    }
  }

  async #writeViews(
    source: Source,
    frames: AsyncIterable<RawFrame & { index: number }>,
    folder: string,
    views: FileView[],
    signal: AbortSignal,
  ): Promise<void> {
    // Of its own, so that looking around meanwhile does not undo its stages.
    using pipeline = new Pipeline();
    const { depthSettings: settings, focus } = this.#store.state;
    for await (const raw of frames) {
      const field = lightFieldOf(source, unpackFrame(raw));
      const files: FileContent[] = [];
      for (const view of views) {
        const rendered = await renderView(pipeline, field, view, {
          settings,
          focus,
          look: LINEAR_LOOK,
          bits: 8,
          signal,
        });
        files.push({
          path: join(folder, viewFileName(view, raw.index)),
          content: await runFileTask('encodeView', [rendered], signal),
        });
      }
      await writeWhole(...files);
    }
  }

  async #encode(
    shown: Shown,
    content: ExportContent,
    signal: AbortSignal,
  ): Promise<Uint8Array | string> {
    const stage = this.#stage;
    if (content.kind === 'picture') {
      const picture = (await stage.view(shown, content.view)) as Picture;
      return runFileTask(
        'encodeView',
        [{ picture, look: content.look, bits: content.bits }],
        signal,
      );
    }
    if (content.kind === 'depth-colours')
      return runFileTask(
        'encodeDepthColours',
        [(await stage.view(shown, 'depth')) as DepthMap, content.look],
        signal,
      );
    const field = lightFieldOf(shown.source, shown.frame);
    if (content.kind === 'calibration' || content.kind === 'ray')
      return formatCalibration(field.calibration, field.frame.format);
    const options = {
      settings: this.#store.state.depthSettings,
      look: LINEAR_LOOK,
      bits: 8,
      signal,
    } as const;
    return runFileTask(
      'encodeView',
      [await renderView(stage.pipeline, field, content.kind, options)],
      signal,
    );
  }
}

// Measures the frames of a file, for `lenslet measure` and for plots over time.
import '../disposal.ts';
import type { DepthSettings } from '../../core/depth.ts';
import { type LensletError, cancelledError } from '../../core/error.ts';
import { type Frame, rawPicture } from '../../core/frame.ts';
import type { MeasuredScene } from '../../core/measure/scene.ts';
import { secondsBetween } from '../../core/pixel-format.ts';
import type { MeasuredFrame } from '../../core/reports.ts';
import type { RoiSet } from '../../core/rois/rois.ts';
import { type ProcessingWindow, windowsFor } from '../../core/rois/windows.ts';
import { unpackFrame } from '../files/raw-frames.ts';
import { readFrames } from '../files/sequences/read-frames.ts';
import type { Backend } from './backend.ts';
import { type FileSource, type Source, lightFieldOf } from './open-source.ts';
import { Pipeline } from './pipeline.ts';
import { type DepthAndPicture, WindowedPipeline } from './windowed-pipeline.ts';

/** Null where the whole frame is processed. */
export const windowsOf = (
  { rois, limitProcessing }: RoiSet,
  { info }: Source,
): ProcessingWindow[] | null =>
  limitProcessing && info.calibration
    ? windowsFor(rois, info.format, info.calibration.grid.pitch)
    : null;

/** `computed` is null for an image without lenses. */
export const sceneOf = (
  { info }: Source,
  frame: Frame,
  computed: DepthAndPicture | null,
): MeasuredScene => ({
  sensor: info.format,
  picture: computed?.totalFocus ?? rawPicture(frame),
  depth: computed?.depth ?? null,
  metric: info.calibration?.metric ?? null,
});

interface Plan {
  rois: RoiSet;
  settings: DepthSettings;
  backend: Backend;
  onDamaged: (index: number, error: LensletError) => void;
  signal?: AbortSignal;
}

/** With pipelines of its own, so that looking around meanwhile does not undo their stages. */
export async function* scenesOf(
  source: FileSource,
  indices: number[],
  { rois, settings, backend, onDamaged, signal }: Plan,
): AsyncGenerator<{ scene: MeasuredScene; label: Omit<MeasuredFrame, 'measurements'> }> {
  using whole = new Pipeline(backend);
  using windowed = new WindowedPipeline(backend);
  const windows = windowsOf(rois, source);
  const compute = async (frame: Frame): Promise<DepthAndPicture> => {
    const field = lightFieldOf(source, frame);
    if (windows) return windowed.run(field, windows, settings, { signal });
    const depth = await whole.depth(field, settings, { signal });
    return { depth, totalFocus: await whole.totalFocus(field, settings, { signal }) };
  };
  const first = await source.sequence.readInfo(0);
  for await (const raw of readFrames(source.sequence, indices, onDamaged)) {
    if (signal?.aborted) throw cancelledError();
    const frame = unpackFrame(raw);
    const computed = source.info.calibration && (await compute(frame));
    yield {
      scene: sceneOf(source, frame, computed),
      label: {
        frame: raw.index,
        quality: computed && settings.quality,
        frameId: raw.info.frameId,
        seconds: secondsBetween(first, raw.info),
      },
    };
  }
}

// The files of one frame's views, for `lenslet process` and for exporting a range.
import { type DepthSettings, summariseDepth } from '../../core/depth.ts';
import type { Look } from '../../core/display/look.ts';
import type { DepthMap, Picture, ScalarMap } from '../../core/frame.ts';
import type { FileView } from '../../core/views.ts';
import { encodeFloatTiff } from '../files/images/float-tiff.ts';
import { encodeCloud, encodePicture } from '../files/view-files.ts';
import type { LightField, Pipeline } from './pipeline.ts';

const ENDINGS: Record<FileView, string> = {
  depth: 'tiff',
  confidence: 'tiff',
  'lens-depth': 'tiff',
  'total-focus': 'png',
  refocus: 'png',
  processed: 'png',
  cloud: 'ply',
};

/** With null, for a frame that is not of a sequence. */
export const viewFileName = (view: FileView, index: number | null): string =>
  `${view}${index === null ? '' : `_${String(index).padStart(6, '0')}`}.${ENDINGS[view]}`;

export interface RenderOptions {
  settings: DepthSettings;
  /** By default the scene's median depth. */
  focus?: number;
  look: Look;
  bits: 8 | 16;
  signal?: AbortSignal;
}

export type RenderedView =
  | { map: ScalarMap }
  | { picture: Picture; look: Look; bits: 8 | 16 }
  | { depth: DepthMap; picture: Picture };

export async function renderView(
  pipeline: Pipeline,
  field: LightField,
  view: FileView,
  { settings, focus, look, bits, signal }: RenderOptions,
): Promise<RenderedView> {
  const run = { signal };
  const depth = (): Promise<DepthMap> => pipeline.depth(field, settings, run);
  switch (view) {
    case 'depth':
    case 'confidence': {
      const { width, height, values, confidence } = await depth();
      return { map: { width, height, values: view === 'depth' ? values : confidence } };
    }
    case 'lens-depth':
      return { map: await pipeline.lensDepth(field, settings, run) };
    case 'total-focus':
      return { picture: await pipeline.totalFocus(field, settings, run), look, bits };
    case 'refocus':
      return {
        picture: await pipeline.refocus(field, focus ?? summariseDepth(await depth()).median, run),
        look,
        bits,
      };
    case 'processed':
      return { picture: await pipeline.processed(field, run), look, bits };
    case 'cloud':
      return { depth: await depth(), picture: await pipeline.totalFocus(field, settings, run) };
  }
}

/** Blocks its thread. */
export function encodeView(view: RenderedView): Uint8Array {
  if ('map' in view) return encodeFloatTiff(view.map);
  return 'depth' in view
    ? encodeCloud(view.depth, view.picture)
    : encodePicture(view.picture, view.look, view.bits);
}

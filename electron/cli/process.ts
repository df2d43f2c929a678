import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { type DepthSettings, FOCUS_LIMITS, summariseDepth } from '../../core/depth.ts';
import { LINEAR_LOOK } from '../../core/display/look.ts';
import type { DepthMap, Picture } from '../../core/frame.ts';
import { chooseBackend } from '../engine/backend.ts';
import { lightFieldOf } from '../engine/open-source.ts';
import { type LightField, Pipeline } from '../engine/pipeline.ts';
import { encodeFloatTiff } from '../files/images/float-tiff.ts';
import { encodeCloud, encodePicture } from '../files/view-files.ts';
import { type FileContent, writeWhole } from '../files/write-whole.ts';
import { openInput } from './open-input.ts';
import {
  type PipelineOptions,
  numberWithin,
  oneOf,
  toDepthSettings,
  withPipelineOptions,
} from './options.ts';
import { print, tell } from './report.ts';

const FILE_NAMES = {
  depth: 'depth.tiff',
  confidence: 'confidence.tiff',
  'lens-depth': 'lens-depth.tiff',
  'total-focus': 'total-focus.png',
  refocus: 'refocus.png',
  processed: 'processed.png',
  cloud: 'cloud.ply',
};
type View = keyof typeof FILE_NAMES;
const VIEWS = Object.keys(FILE_NAMES) as View[];

interface ProcessOptions extends PipelineOptions {
  out: string;
  views: View[];
  focus?: number;
  gamma: number;
  bits: '8' | '16';
}

function tellDepth(depth: DepthMap): void {
  const { range, median, measuredShare } = summariseDepth(depth);
  if (measuredShare === 0) {
    tell(
      'warning: No depth could be measured: the scene has no texture, or lies outside the depth range.',
    );
  } else {
    tell(
      `Virtual depth ${range.min} to ${range.max}, median ${median.toFixed(2)}; ${Math.round(100 * measuredShare)} % measured.`,
    );
  }
}

async function renderViews(
  pipeline: Pipeline,
  field: LightField,
  options: ProcessOptions,
): Promise<FileContent[]> {
  const settings: DepthSettings = toDepthSettings(options);
  let measured: DepthMap | undefined;
  const depth = async (): Promise<DepthMap> => (measured = await pipeline.depth(field, settings));
  const png = (picture: Picture): Uint8Array =>
    encodePicture(
      picture,
      { ...LINEAR_LOOK, gamma: options.gamma },
      options.bits === '16' ? 16 : 8,
    );
  const encoders: Record<View, () => Promise<Uint8Array>> = {
    depth: async () => encodeFloatTiff(await depth()),
    confidence: async () => {
      const map = await depth();
      return encodeFloatTiff({ ...map, values: map.confidence });
    },
    'lens-depth': async () => encodeFloatTiff(await pipeline.lensDepth(field, settings)),
    'total-focus': async () => png(await pipeline.totalFocus(field, settings)),
    refocus: async () =>
      png(await pipeline.refocus(field, options.focus ?? summariseDepth(await depth()).median)),
    processed: async () => png(await pipeline.processed(field)),
    cloud: async () => encodeCloud(await depth(), await pipeline.totalFocus(field, settings)),
  };
  const files: FileContent[] = [];
  for (const view of new Set(options.views)) {
    files.push({ path: join(options.out, FILE_NAMES[view]), content: await encoders[view]() });
  }
  if (measured) tellDepth(measured);
  return files;
}

async function run(input: string, options: ProcessOptions): Promise<void> {
  const pipeline = new Pipeline(chooseBackend(options.backend));
  try {
    const files = await renderViews(
      pipeline,
      lightFieldOf(await openInput(input, options)),
      options,
    );
    await writeWhole(...files);
    for (const { path } of files) print(path);
  } finally {
    pipeline.dispose();
  }
}

export function addProcess(program: Command): void {
  const command = program
    .command('process')
    .description('write views of a frame to a folder')
    .argument('<input>', 'a light-field frame')
    .requiredOption('--out <dir>', 'the folder to write to')
    .addOption(
      new Option('--views <list>', `any of ${VIEWS.join(', ')}`)
        .argParser((text) => text.split(',').map(oneOf(VIEWS)))
        .default(['depth', 'total-focus'], 'depth,total-focus'),
    )
    .option(
      '--focus <v>',
      "virtual depth of the refocus view (default: the scene's median)",
      numberWithin(FOCUS_LIMITS),
    )
    .option('--gamma <g>', 'tone curve of the pictures', numberWithin({ min: 0.2, max: 5 }), 1)
    .addOption(
      new Option('--bits <n>', 'bits a sample of the pictures').choices(['8', '16']).default('8'),
    );
  withPipelineOptions(command).action(run);
}

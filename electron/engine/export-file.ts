import { formatCalibration } from '../../core/grid/calibration-xml.ts';
import type { ExportContent } from '../../core/protocol.ts';
import { lightFieldOf } from './open-source.ts';
import { runFileTask } from './run-file-task.ts';
import type { SourceViews } from './source-views.ts';

/** The bytes of a file that the user exports. */
export async function encodeExport(
  views: SourceViews,
  content: ExportContent,
  signal: AbortSignal,
): Promise<Uint8Array | string> {
  switch (content.kind) {
    case 'picture':
      return runFileTask(
        'encodePicture',
        [await views.picture(content.view), content.look, content.bits],
        signal,
      );
    case 'depth-colours':
      return runFileTask('encodeDepthColours', [views.depth(), content.look], signal);
    case 'depth':
      return runFileTask('encodeFloatTiff', [views.depth()], signal);
    case 'confidence':
      return runFileTask(
        'encodeFloatTiff',
        [{ ...views.depth(), values: views.depth().confidence }],
        signal,
      );
    case 'lens-depth':
      return runFileTask('encodeFloatTiff', [await views.lensDepth(signal)], signal);
    case 'calibration':
      return formatCalibration(lightFieldOf(views.source).calibration, views.source.info.format);
  }
}

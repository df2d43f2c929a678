import type { ExportContent } from '../../core/protocol.ts';
import { call, host, useEngine } from '../engine/client.ts';
import { confirm, reportFailure } from '../engine/message-store.ts';
import { withoutEnding } from './paths.ts';

export const sourceStem = (): string =>
  withoutEnding(useEngine.getState().source?.name ?? '').replace(/[/\\:]/g, '-');

/** Asks where to, and writes one file. `ending` follows the source's name in the one suggested. */
export function exportAs(ending: string, content: ExportContent): void {
  host
    .save(`${sourceStem()}_${ending}`, (path) => call('exportFile', { path, content }))
    .then((name) => name !== null && confirm(`Exported ${name}`), reportFailure);
}

import { create } from 'zustand';
import {
  isCalibrationName,
  isImageName,
  isRoiFileName,
  isWhiteName,
} from '../../core/companions.ts';
import type { FileKind } from '../../core/desktop-bridge.ts';
import type { OpenChoices } from '../../core/source.ts';
import { loadWhite } from '../calibration/calibration-store.ts';
import { host, send, useEngine } from '../engine/client.ts';
import { reportFailure } from '../engine/message-store.ts';
import { isRaysName } from '../../core/frame-names.ts';
import { importRois } from '../rois/roi-actions.ts';
import { fileNameOf } from './paths.ts';

/** What the page's own file dialog is open for, in a host that has none. */
export const useFileDialog = create<{ kind: FileKind | null }>(() => ({ kind: null }));

/** The file whose raw frames are being imported. */
export const useRawImport = create<{ path: string | null }>(() => ({ path: null }));

/** Opens the same frame with other choices. */
export function reopenWith(choices: OpenChoices): void {
  const request = useEngine.getState().source?.request;
  if (request) send('open', { ...request, ...choices });
}

/** With the choices that the file was last opened with. */
function openFrame(path: string, choices: OpenChoices = {}): void {
  send('open', {
    ...useEngine.getState().recent.find((recent) => recent.path === path),
    path,
    ...choices,
  });
}

/** A frame, with or without its calibration and white image; or those alone, for the open frame. */
function openPaths(paths: string[]): void {
  const find = (test: (name: string) => boolean): string | undefined =>
    paths.find((path) => test(fileNameOf(path)));
  const [calibration, white] = [find(isCalibrationName), find(isWhiteName)];
  const frame = find((name) => isRaysName(name) || (isImageName(name) && !isWhiteName(name)));
  const companions = { ...(calibration && { calibration }), ...(white && { white }) };
  const rois = find(isRoiFileName);
  if (frame) openFrame(frame, companions);
  else if (rois && useEngine.getState().source) openAs('rois', rois);
  else if ((calibration ?? white) && useEngine.getState().source) reopenWith(companions);
  else if (paths.length > 0)
    openFrame(white ?? paths[0], calibration && white ? { calibration } : {});
}

export function openAs(kind: FileKind, path: string): void {
  if (kind === 'frame' || kind === 'folder') openFrame(path);
  else if (kind === 'raw') useRawImport.setState({ path });
  else if (kind === 'rois') importRois(path).catch(reportFailure);
  else if (kind === 'white-frames') loadWhite(path);
  else reopenWith({ [kind]: path });
}

/** Files from the user's own machine. With no kind, their names say what they are. */
export function openFiles(files: File[], kind?: FileKind): void {
  host.pathsOf(files).then((paths) => {
    if (kind && paths.length === 1) openAs(kind, paths[0]);
    else openPaths(paths);
  }, reportFailure);
}

export function choose(kind: FileKind): void {
  if (!host.chooseFile) return useFileDialog.setState({ kind });
  host.chooseFile(kind).then((path) => path !== null && openAs(kind, path), reportFailure);
}

export const chooseFrame = (): void => choose('frame');

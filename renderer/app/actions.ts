// What the keyboard and the native menu can ask for.
import type { MenuAction } from '../../core/desktop-bridge.ts';
import { ROI_TYPES } from '../../core/rois/shapes.ts';
import { toggleCapture, toggleRecording, triggerFrame } from '../camera/camera-actions.ts';
import { setMark, stepBy, togglePlaying } from '../timeline/playback-actions.ts';
import { send, useEngine } from '../engine/client.ts';
import { useExportMenu } from '../files/ExportMenu.tsx';
import { choose, chooseFrame } from '../files/open.ts';
import { startSingleJob, toggleContinuous } from '../inspection/job-actions.ts';
import {
  deleteSelected,
  duplicateSelected,
  nudge,
  selectAll,
  startDrawing,
  toggleSelected,
} from '../rois/roi-actions.ts';
import { backOut, cancelGesture, dropLastVertex } from '../rois/roi-gestures.ts';
import { redo, undo, useRois } from '../rois/roi-store.ts';
import { TYPE_TOOLS } from '../rois/roi-types.ts';
import { ARROWS } from '../viewer/arrows.ts';
import { focusOn } from '../viewer/focus.ts';
import {
  TABS,
  reveal,
  showTab,
  toggleGrid,
  toggleSideBySide,
  zoomBy,
  zoomToActualSize,
  zoomToFit,
} from '../viewer/viewer-store.ts';

export const zoomIn = (): void => zoomBy(Math.SQRT2);
export const zoomOut = (): void => zoomBy(Math.SQRT1_2);
const showExports = (): void => useExportMenu.setState({ open: true });

function stepFocus(factor: number): void {
  reveal('refocus');
  focusOn(useEngine.getState().focus * factor);
}

/** Running work comes after a drag or a drawing, but before the selection. */
function backOutOrCancel(): void {
  if (cancelGesture()) return;
  if (useEngine.getState().activity && !useRois.getState().drawing) send('cancel', {});
  else backOut();
}

const KEYS: Record<string, (() => void) | undefined> = {
  'ctrl+o': chooseFrame,
  'ctrl+e': showExports,
  ...Object.fromEntries(TABS.map((tab, i) => [String(i + 1), () => showTab(tab)])),
  'ctrl+r': toggleRecording,
  ' ': () => (useEngine.getState().playback ? togglePlaying() : toggleCapture()),
  t: triggerFrame,
  j: startSingleJob,
  'ctrl+j': toggleContinuous,
  ',': () => stepBy(-1),
  '.': () => stepBy(1),
  home: () => stepBy(-Infinity),
  end: () => stepBy(Infinity),
  i: () => setMark('inMark'),
  o: () => setMark('outMark'),
  s: toggleSideBySide,
  g: toggleGrid,
  f: zoomToFit,
  '0': zoomToActualSize,
  '+': zoomIn,
  '=': zoomIn,
  '-': zoomOut,
  '[': () => stepFocus(1 / 1.03),
  ']': () => stepFocus(1.03),
  escape: backOutOrCancel,
  v: () => startDrawing(null),
  ...Object.fromEntries(
    ROI_TYPES.map((type) => [TYPE_TOOLS[type].key.toLowerCase(), () => startDrawing(type)]),
  ),
  delete: deleteSelected,
  backspace: () => void (dropLastVertex() || deleteSelected()),
  h: () => toggleSelected('hidden'),
  k: () => toggleSelected('locked'),
};

/** A text field has its own meaning for these. */
const EDIT_KEYS: Record<string, ((shift: boolean) => void) | undefined> = {
  a: selectAll,
  d: duplicateSelected,
  y: redo,
  z: (shift) => void (shift ? redo() : dropLastVertex() || undo()),
};
const ARROW_OWNERS = 'input, select, [role=tab], [role=separator]';
const SHIFT_NUDGE_PX = 10;

function actionFor(
  { key, shiftKey }: KeyboardEvent,
  command: boolean,
  typing: boolean,
): (() => void) | undefined {
  const [arrow, edit] = [ARROWS[key], EDIT_KEYS[key.toLowerCase()]];
  const step = shiftKey ? SHIFT_NUDGE_PX : 1;
  if (!command)
    return typing
      ? undefined
      : arrow
        ? () => nudge({ x: step * arrow.x, y: step * arrow.y })
        : KEYS[key.toLowerCase()];
  return edit && !typing ? () => edit(shiftKey) : KEYS[`ctrl+${key.toLowerCase()}`];
}

export function onShortcut(event: KeyboardEvent): void {
  // AltGr, which some keyboards need for brackets, arrives as Ctrl with Alt.
  const command = (event.ctrlKey && !event.altKey) || event.metaKey;
  const typing =
    event.target instanceof Element &&
    event.target.closest('input:not([type]), [role=menu], [role=dialog]');
  // These keys mean something to the control that has the focus.
  const owner =
    {
      ' ': 'button, input:not([type=range]), select, summary',
      Home: 'input, select',
      End: 'input, select',
    }[event.key] ??
    (ARROWS[event.key] && ARROW_OWNERS);
  if (owner && event.target instanceof Element && event.target.closest(owner)) return;
  const action = !event.defaultPrevented && actionFor(event, command, Boolean(typing));
  if (!action) return;
  event.preventDefault();
  action();
}

export function runMenuAction(item: MenuAction): void {
  if (item.action === 'view') return showTab(item.view === 'processed' ? 'raw' : item.view);
  const actions = {
    open: chooseFrame,
    'open-folder': () => choose('folder'),
    'import-raw': () => choose('raw'),
    export: showExports,
    'side-by-side': toggleSideBySide,
    fit: zoomToFit,
    'actual-size': zoomToActualSize,
    'zoom-in': zoomIn,
    'zoom-out': zoomOut,
  };
  actions[item.action]();
}

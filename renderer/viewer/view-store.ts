// The pixels that this window holds. It asks for one view at a time and always for the newest, so a
// slow window skips states instead of falling behind.
import { create } from 'zustand';
import { type View, type ViewData, unpackView } from '../../core/views.ts';
import { call, host, useEngine } from '../engine/client.ts';
import { reportFailure } from '../engine/message-store.ts';
import { useViewer, viewOfPane } from './viewer-store.ts';

interface HeldView {
  sourceId: number;
  revision: number;
  data: ViewData;
  buffer: ArrayBuffer;
}

export const useViews = create<Partial<Record<View, HeldView>>>(() => ({}));

/** Null until the open source's view has arrived. */
export function useView(view: View): ViewData | null {
  const sourceId = useEngine((state) => state.source?.id);
  return useViews((views) =>
    views[view] && views[view].sourceId === sourceId ? views[view].data : null,
  );
}

/** Whether newer pixels than those held exist, or are being made. */
export function useIsStale(view: View): boolean {
  const revision = useEngine((state) => state.revisions[view]);
  return useViews((views) => revision === undefined || views[view]?.revision !== revision);
}

/** The revision last asked for, so that a view that fails is not asked for again and again. */
const asked = new Map<View, number>();
let spare: ArrayBuffer | null = null;
let fetching = false;

function nextWanted(): { view: View; revision: number } | undefined {
  const { source, revisions } = useEngine.getState();
  const viewer = useViewer.getState();
  // Depth is always wanted, for the readout and for click to focus.
  const views: View[] = [
    ...viewer.panes.map((_, pane) => viewOfPane(viewer, source, pane)),
    'depth',
  ];
  return views
    .map((view) => ({ view, revision: revisions[view] ?? 0 }))
    .filter(({ view, revision }) => revision > (asked.get(view) ?? 0))
    .sort((a, b) => a.revision - b.revision)
    .at(0);
}

async function fetchView(view: View): Promise<void> {
  const fetched = await call('fetchView', { view });
  if (!fetched) return;
  const { sourceId, revision, layout, pixels } = fetched;
  const buffer = await host.readPixels(pixels, spare);
  asked.set(view, revision);
  spare = useViews.getState()[view]?.buffer ?? null;
  const kept = Object.entries(useViews.getState()).filter(([, held]) => held.sourceId === sourceId);
  const held: HeldView = { sourceId, revision, buffer, data: unpackView(layout, buffer) };
  useViews.setState({ ...Object.fromEntries(kept), [view]: held }, true);
}

async function catchUp(): Promise<void> {
  if (fetching) return;
  fetching = true;
  for (let wanted = nextWanted(); wanted; wanted = nextWanted()) {
    asked.set(wanted.view, wanted.revision);
    await fetchView(wanted.view).catch(reportFailure);
  }
  fetching = false;
}

export function keepViewsCurrent(): void {
  useEngine.subscribe(() => void catchUp());
  useViewer.subscribe(() => void catchUp());
}

import { type ReactNode, useEffect, useRef } from 'react';
import { LensletError, messageOf } from '../../core/error.ts';
import type { View } from '../../core/views.ts';
import { useEngine } from '../engine/client.ts';
import { reportFailure } from '../engine/message-store.ts';
import { useDepthLook, useLook } from './look-store.ts';
import { PaneScene } from './pane-scene.ts';
import { useIsStale, useView } from './view-store.ts';
import { useViewer, viewportOf } from './viewer-store.ts';

function createScene(canvas: HTMLCanvasElement): PaneScene | null {
  try {
    return new PaneScene(canvas);
  } catch (error) {
    reportFailure(
      new LensletError('unavailable', {
        message: `Pictures cannot be drawn, because WebGL 2 is not available: ${messageOf(error)}`,
        tip: 'Turn on graphics acceleration in the browser, or start it with --enable-unsafe-swiftshader.',
      }),
    );
    return null;
  }
}

export function PaneCanvas({ view }: { view: View }): ReactNode {
  const holder = useRef<HTMLDivElement>(null);
  const scene = useRef<PaneScene>(null);
  const data = useView(view);
  const stale = useIsStale(view);
  const source = useEngine((state) => state.source);
  const look = useLook((state) => state.look);
  const depthLook = useDepthLook();
  const size = useViewer((state) => state.paneSize);
  const chosenViewport = useViewer((state) => state.viewport);
  const showGrid = useViewer((state) => state.showGrid);

  useEffect(() => {
    // A canvas of its own for each scene, since a context that was given up cannot be had again.
    const canvas = document.createElement('canvas');
    holder.current?.append(canvas);
    scene.current = createScene(canvas);
    return () => {
      scene.current?.dispose();
      canvas.remove();
    };
  }, []);

  useEffect(() => {
    const element = holder.current;
    element?.setAttribute('aria-busy', 'true');
    if (!source || !data) return scene.current?.show(null);
    const sensor = source.format;
    const overlay =
      showGrid && (view === 'raw' || view === 'processed') ? source.calibration : null;
    const viewport = viewportOf(useViewer.getState(), sensor);
    scene.current?.show({ data, look, depthLook, sensor, size, viewport, overlay }, () =>
      element?.setAttribute('aria-busy', String(stale)),
    );
  }, [view, data, stale, source, look, depthLook, size, chosenViewport, showGrid]);

  return <div ref={holder} className="pane-canvas" />;
}

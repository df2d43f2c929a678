import { type RefObject, useEffect, useRef, useState } from 'react';
import { LensletError, messageOf } from '../../core/error.ts';
import { reportFailure } from '../engine/message-store.ts';
import type { CanvasScene, OnCanvas, ScenePool } from './scene-pool.ts';

/** A browser gives a lost context back at once, or never. */
const RESTORE_MS = 1000;

/**
 * A WebGL scene on a canvas in `holder`, for as long as the component lives. If its context is lost for
 * good, another is made and `generation` changes.
 */
export function useCanvasScene<Scene extends CanvasScene>(
  pool: ScenePool<Scene>,
): {
  holder: RefObject<HTMLDivElement | null>;
  scene: RefObject<Scene | null>;
  generation: number;
} {
  const holder = useRef<HTMLDivElement>(null);
  const scene = useRef<Scene>(null);
  const [generation, setGeneration] = useState(0);
  useEffect(() => {
    const taken = takeOrReport(pool);
    if (!taken) return;
    const { canvas } = taken;
    scene.current = taken.scene;
    holder.current?.append(canvas);
    const listening = new AbortController();
    let timer: number | undefined;
    const replaceSoon = (): void => {
      timer = window.setTimeout(() => setGeneration(generation + 1), RESTORE_MS);
    };
    canvas.addEventListener('webglcontextlost', replaceSoon, listening);
    canvas.addEventListener('webglcontextrestored', () => clearTimeout(timer), listening);
    return () => {
      listening.abort();
      clearTimeout(timer);
      scene.current = null;
      pool.giveBack(taken);
    };
  }, [pool, generation]);
  return { holder, scene, generation };
}

function takeOrReport<Scene extends CanvasScene>(pool: ScenePool<Scene>): OnCanvas<Scene> | null {
  try {
    return pool.take();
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

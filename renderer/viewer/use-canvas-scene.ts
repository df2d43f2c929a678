import { type RefObject, useEffect, useRef, useState } from 'react';
import { LensletError, messageOf } from '../../core/error.ts';
import { reportFailure } from '../engine/message-store.ts';

/** A browser gives a lost context back at once, or never. */
const RESTORE_MS = 1000;

/**
 * A WebGL scene on a canvas in `holder`, for as long as the component lives. If its context is lost for
 * good, another is made and `generation` changes.
 */
export function useCanvasScene<Scene extends { dispose(): void }>(
  make: (canvas: HTMLCanvasElement) => Scene,
): {
  holder: RefObject<HTMLDivElement | null>;
  scene: RefObject<Scene | null>;
  generation: number;
} {
  const holder = useRef<HTMLDivElement>(null);
  const scene = useRef<Scene>(null);
  const first = useRef(make);
  const [generation, setGeneration] = useState(0);
  useEffect(() => {
    // A canvas of its own for each scene, since a context that was given up cannot be had again.
    const canvas = document.createElement('canvas');
    holder.current?.append(canvas);
    const listening = new AbortController();
    let timer: number | undefined;
    const replaceSoon = (): void => {
      timer = window.setTimeout(() => setGeneration(generation + 1), RESTORE_MS);
    };
    canvas.addEventListener('webglcontextlost', replaceSoon, listening);
    canvas.addEventListener('webglcontextrestored', () => clearTimeout(timer), listening);
    try {
      scene.current = first.current(canvas);
    } catch (error) {
      reportFailure(
        new LensletError('unavailable', {
          message: `Pictures cannot be drawn, because WebGL 2 is not available: ${messageOf(error)}`,
          tip: 'Turn on graphics acceleration in the browser, or start it with --enable-unsafe-swiftshader.',
        }),
      );
    }
    return () => {
      listening.abort();
      clearTimeout(timer);
      scene.current?.dispose();
      scene.current = null;
      canvas.remove();
    };
  }, [generation]);
  return { holder, scene, generation };
}

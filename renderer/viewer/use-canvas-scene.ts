import { type RefObject, useEffect, useRef } from 'react';
import { LensletError, messageOf } from '../../core/error.ts';
import { reportFailure } from '../engine/message-store.ts';

/** A WebGL scene on a canvas in `holder`, for as long as the component lives. `make` is called once. */
export function useCanvasScene<Scene extends { dispose(): void }>(
  make: (canvas: HTMLCanvasElement) => Scene,
): { holder: RefObject<HTMLDivElement | null>; scene: RefObject<Scene | null> } {
  const holder = useRef<HTMLDivElement>(null);
  const scene = useRef<Scene>(null);
  const first = useRef(make);
  useEffect(() => {
    // A canvas of its own for each scene, since a context that was given up cannot be had again.
    const canvas = document.createElement('canvas');
    holder.current?.append(canvas);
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
      scene.current?.dispose();
      canvas.remove();
    };
  }, []);
  return { holder, scene };
}

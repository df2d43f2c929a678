import './files.css';
import { type ReactNode, useEffect, useState } from 'react';
import { openFiles } from './open.ts';

/** Takes files dropped anywhere in the window. */
export function DropTarget(): ReactNode {
  const [hovering, setHovering] = useState(false);
  useEffect(() => {
    const listening = new AbortController();
    const onFiles = (
      name: 'dragover' | 'dragleave' | 'drop',
      handle: (event: DragEvent) => void,
    ): void => {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        handle(event);
      };
      window.addEventListener(name, listener, { signal: listening.signal });
    };
    onFiles('dragover', () => setHovering(true));
    onFiles('dragleave', ({ relatedTarget }) => setHovering(relatedTarget !== null));
    onFiles('drop', ({ dataTransfer }) => {
      setHovering(false);
      openFiles(Array.from(dataTransfer?.files ?? []));
    });
    return () => listening.abort();
  }, []);
  return (
    hovering && (
      <div className="drop-target">
        Drop a frame, a recording, a calibration, a white image or ROIs
      </div>
    )
  );
}

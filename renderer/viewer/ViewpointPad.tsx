import type { PointerEvent, ReactNode } from 'react';
import { useEngine } from '../engine/client.ts';
import { ARROWS } from './arrows.ts';
import { lookFrom } from './focus.ts';

const KEY_STEP = 0.1;

/** The main lens's aperture, with the eye in it. */
export function ViewpointPad(): ReactNode {
  const { x, y } = useEngine((state) => state.viewpoint);
  const follow = ({
    currentTarget,
    pointerId,
    clientX,
    clientY,
  }: PointerEvent<HTMLElement>): void => {
    if (!currentTarget.hasPointerCapture(pointerId)) return;
    const { left, top, width, height } = currentTarget.getBoundingClientRect();
    lookFrom({ x: (2 * (clientX - left)) / width - 1, y: (2 * (clientY - top)) / height - 1 });
  };
  return (
    <div
      className="viewpoint-pad overlay"
      role="slider"
      tabIndex={0}
      title="Drag here or on the picture. A double click goes back to the middle."
      aria-label="Viewpoint"
      aria-valuenow={x}
      aria-valuetext={`${x.toFixed(2)}, ${y.toFixed(2)}`}
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        follow(event);
      }}
      onPointerMove={follow}
      onDoubleClick={() => lookFrom({ x: 0, y: 0 })}
      onKeyDown={(event) => {
        const arrow = ARROWS[event.key];
        if (!arrow) return;
        event.preventDefault();
        lookFrom({ x: x + KEY_STEP * arrow.x, y: y + KEY_STEP * arrow.y });
      }}
    >
      <i style={{ left: `${50 + 50 * x}%`, top: `${50 + 50 * y}%` }} />
    </div>
  );
}

import {
  type DOMAttributes,
  type KeyboardEvent,
  type PointerEvent,
  type RefObject,
  useEffect,
  useRef,
} from 'react';
import type { ScreenPoint, SensorPoint } from '../../core/coordinates.ts';
import { toSensor } from '../../core/display/viewport.ts';
import { useEngine } from '../engine/client.ts';
import { focusAt } from './focus.ts';
import { pan, useViewer, viewportOf, zoomBy } from './viewer-store.ts';

/** A press that moves less than this is a click. */
const CLICK_SLOP_PX = 4;
const KEY_PAN_PX = 60;
const ARROWS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

function screenPoint(
  element: Element,
  { clientX, clientY }: { clientX: number; clientY: number },
): ScreenPoint {
  const { left, top, width, height } = element.getBoundingClientRect();
  return { x: clientX - left - width / 2, y: clientY - top - height / 2 };
}

function pointAt(pane: number, at: ScreenPoint): SensorPoint | null {
  const sensor = useEngine.getState().source?.format;
  if (!sensor) return null;
  const point = toSensor(viewportOf(useViewer.getState(), sensor), at);
  useViewer.setState({ cursor: { point, pane } });
  return point;
}

function focusAtScreen(pane: number, at: ScreenPoint): void {
  const point = pointAt(pane, at);
  if (point) focusAt(point);
}

/** Drag or arrows to pan, wheel or pinch to zoom at the cursor, click or Enter to focus. */
export function usePaneGestures(
  surface: RefObject<HTMLElement | null>,
  pane: number,
): DOMAttributes<HTMLElement> {
  const press = useRef<{ last: ScreenPoint; dragging: boolean }>(null);

  useEffect(() => {
    const element = surface.current;
    if (!element) return;
    const onWheel = (event: WheelEvent): void => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 33);
      // A pinch arrives as small wheel steps with Ctrl.
      const perDoubling = event.ctrlKey && Math.abs(pixels) < 50 ? 70 : 300;
      zoomBy(2 ** (-pixels / perDoubling), screenPoint(element, event));
    };
    // React's own wheel listener is passive, and could not stop the page from zooming.
    element.addEventListener('wheel', onWheel, { passive: false });
    return () => element.removeEventListener('wheel', onWheel);
  }, [surface]);

  return {
    onFocus: () => useViewer.setState({ activePane: pane }),
    onPointerDown(event: PointerEvent<HTMLElement>) {
      if (event.button > 1) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      press.current = {
        last: screenPoint(event.currentTarget, event),
        dragging: event.button === 1,
      };
    },
    onPointerMove(event: PointerEvent<HTMLElement>) {
      const at = screenPoint(event.currentTarget, event);
      if (press.current) {
        const by = { x: at.x - press.current.last.x, y: at.y - press.current.last.y };
        if (press.current.dragging || Math.hypot(by.x, by.y) >= CLICK_SLOP_PX) {
          press.current = { last: at, dragging: true };
          pan(by);
        }
      }
      pointAt(pane, at);
    },
    onPointerUp(event: PointerEvent<HTMLElement>) {
      if (press.current?.dragging === false)
        focusAtScreen(pane, screenPoint(event.currentTarget, event));
      press.current = null;
    },
    onPointerCancel: () => (press.current = null),
    onPointerLeave: () => useViewer.setState({ cursor: null }),
    onKeyDown(event: KeyboardEvent<HTMLElement>) {
      const arrow = ARROWS[event.key];
      if (arrow) {
        const distance = event.shiftKey ? KEY_PAN_PX / 10 : KEY_PAN_PX;
        pan({ x: arrow[0] * distance, y: arrow[1] * distance });
        pointAt(pane, { x: 0, y: 0 });
        event.preventDefault();
      } else if (event.key === 'Enter') {
        focusAtScreen(pane, { x: 0, y: 0 });
      }
    },
  };
}

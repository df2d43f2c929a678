// The text over the 3D view, as elements of the page.
import type { Point3 } from '../../core/metric/metric-model.ts';

export interface Label {
  /** In the mesh's own units. */
  at: Point3;
  text: string;
  kind: 'tick' | 'title' | 'roi';
  colour?: string;
}

/** Of the labels' font, near enough: measuring them would lay the page out for each. */
const LETTER_PX = { width: 7, height: 12 };

/** A tick is left out where it would cover an axis's title or an earlier tick, as at a corner. */
export function labelElements(
  labels: Label[],
  onScreen: (at: Point3) => { x: number; y: number },
): HTMLElement[] {
  const placed = labels.map((label) => {
    const { x, y } = onScreen(label.at);
    return { ...label, x, y };
  });
  const kept = placed.filter(({ kind }) => kind === 'title');
  for (const tick of placed.filter(({ kind }) => kind === 'tick')) {
    const isCovering = kept.some(
      ({ x, y, text }) =>
        Math.abs(x - tick.x) < (LETTER_PX.width * (text.length + tick.text.length)) / 2 &&
        Math.abs(y - tick.y) < LETTER_PX.height,
    );
    if (!isCovering) kept.push(tick);
  }
  return [...kept, ...placed.filter(({ kind }) => kind === 'roi')].map(
    ({ x, y, text, kind, colour = '' }) => {
      const element = document.createElement('span');
      Object.assign(element.style, { transform: `translate(${x}px, ${y}px)`, color: colour });
      return Object.assign(element, { textContent: text, className: kind });
    },
  );
}

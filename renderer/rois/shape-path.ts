// Shapes as SVG paths, in sensor pixels.
import type { SensorPoint } from '../../core/coordinates.ts';
import { type Shape, isArea, outlineOf } from '../../core/rois/shapes.ts';

export const lineThrough = (points: SensorPoint[]): string =>
  `M${points.map(({ x, y }) => `${x} ${y}`).join('L')}`;

export function pathOf(shape: Shape): string {
  const lines = outlineOf(shape);
  if (shape.type !== 'circle' && shape.type !== 'ellipse')
    return lines.map((line) => lineThrough(line) + (isArea(shape) ? 'Z' : '')).join('');
  const [a, b, angle] =
    shape.type === 'circle'
      ? [shape.radius, shape.radius, 0]
      : [shape.radiusX, shape.radiusY, -shape.angle];
  const [start, opposite] = [lines[0][0], lines[0][lines[0].length / 2]];
  const arc = ({ x, y }: SensorPoint): string => `A${a} ${b} ${angle} 0 1 ${x} ${y}`;
  return `${lineThrough([start])}${arc(opposite)}${arc(start)}Z`;
}

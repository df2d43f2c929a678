// How each type of ROI shows in the toolbar.
import {
  Circle,
  Crosshair,
  Diamond,
  Ellipse,
  type LucideIcon,
  Pentagon,
  Slash,
  Square,
} from 'lucide-react';
import type { RoiType } from '../../core/rois/shapes.ts';

export const TYPE_TOOLS: Record<
  RoiType,
  { Icon: LucideIcon; key: string; label: string; how: string }
> = {
  point: { Icon: Crosshair, key: 'P', label: 'Point', how: 'Click to set the point.' },
  segment: {
    Icon: Slash,
    key: 'L',
    label: 'Segment',
    how: 'Drag from end to end. Shift: steps of 15°.',
  },
  box: {
    Icon: Square,
    key: 'B',
    label: 'Box',
    how: 'Drag from corner to corner. Shift: a square.',
  },
  rectangle: {
    Icon: Diamond,
    key: 'R',
    label: 'Rotated rectangle',
    how: 'Drag from corner to corner, then turn it by the round handle.',
  },
  circle: { Icon: Circle, key: 'C', label: 'Circle', how: 'Drag from the centre outwards.' },
  ellipse: {
    Icon: Ellipse,
    key: 'E',
    label: 'Ellipse',
    how: 'Drag from corner to corner. Shift: round.',
  },
  polygon: {
    Icon: Pentagon,
    key: 'Y',
    label: 'Polygon',
    how: 'Click each vertex. Enter or a double click closes it; Backspace takes one back.',
  },
};

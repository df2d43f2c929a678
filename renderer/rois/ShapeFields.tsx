import { type ReactNode, useState } from 'react';
import { FURTHEST_PX } from '../../core/rois/roi-file.ts';
import type { Roi } from '../../core/rois/rois.ts';
import type { RoiType, ShapeOf } from '../../core/rois/shapes.ts';
import { Field } from '../controls/fields.tsx';
import { NumberField } from '../controls/NumberField.tsx';
import { change } from './roi-actions.ts';

type Row = [label: string, fields: Record<string, string>];

const CENTRE: Row = ['Centre', { x: 'x', y: 'y' }];
const SIZE: Row = ['Size', { width: 'Width', height: 'Height' }];
const ANGLE: Row = ['Angle', { angle: 'Angle' }];
const ROWS: Record<Exclude<RoiType, 'polygon'>, Row[]> = {
  point: [['Position', { x: 'x', y: 'y' }]],
  segment: [
    ['From', { x1: 'From x', y1: 'From y' }],
    ['To', { x2: 'To x', y2: 'To y' }],
  ],
  box: [['Top left', { x: 'x', y: 'y' }], SIZE],
  rectangle: [CENTRE, SIZE, ANGLE],
  circle: [CENTRE, ['Radius', { radius: 'Radius' }]],
  ellipse: [CENTRE, ['Radii', { radiusX: 'Radius x', radiusY: 'Radius y' }], ANGLE],
};

/** Half of what a file may hold, so that no edit carries an ROI past that. */
const COORDINATES = { min: -FURTHEST_PX / 2, max: FURTHEST_PX / 2 };

function limitsOf(key: string): { min: number; max: number } {
  if (key === 'angle') return { min: -360, max: 360 };
  return /^[xy]/.test(key) ? COORDINATES : { ...COORDINATES, min: 0 };
}

function VertexFields({ roi }: { roi: Roi & ShapeOf<'polygon'> }): ReactNode {
  const [chosen, setChosen] = useState(1);
  const { points } = roi;
  const index = Math.min(chosen, points.length) - 1;
  return (
    <>
      <Field label="Vertex">
        <NumberField
          label="Vertex"
          value={index + 1}
          digits={0}
          limits={{ min: 1, max: points.length }}
          onChange={setChosen}
        />
        <span className="muted">of {points.length}</span>
      </Field>
      <Field label="Position">
        {['x', 'y'].map((label, axis) => (
          <NumberField
            key={label}
            wide
            label={label}
            value={points[index][axis]}
            digits={2}
            step={1}
            unit="px"
            limits={COORDINATES}
            disabled={roi.locked}
            onChange={(value) => {
              const [x, y] = points[index];
              const vertex: [number, number] = axis === 0 ? [value, y] : [x, value];
              change([{ ...roi, points: points.map((old, i) => (i === index ? vertex : old)) }]);
            }}
          />
        ))}
      </Field>
    </>
  );
}

/** An ROI's exact values, to read and to type. */
export function ShapeFields({ roi }: { roi: Roi }): ReactNode {
  if (roi.type === 'polygon') return <VertexFields roi={roi} />;
  return ROWS[roi.type].map(([title, fields]) => (
    <Field key={title} label={title}>
      {Object.entries(fields).map(([key, label]) => (
        <NumberField
          key={key}
          wide
          label={label}
          value={Number(Reflect.get(roi, key))}
          digits={2}
          step={1}
          unit={key === 'angle' ? '°' : 'px'}
          limits={limitsOf(key)}
          disabled={roi.locked}
          onChange={(value) => change([{ ...roi, [key]: value }])}
        />
      ))}
    </Field>
  ));
}

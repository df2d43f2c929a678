import { X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { formatDecimal } from '../../core/decimal.ts';
import { Field } from '../controls/fields.tsx';
import { NumberField } from '../controls/NumberField.tsx';
import { type Shot, addShot, useCalibration } from './calibration-store.ts';

const MILLIMETRES = { min: 0.001, max: 1e6 };

/** The target at each distance, with what the fit leaves of it. */
export function TargetTable({ residualsMm }: { residualsMm?: number[] }): ReactNode {
  const { shots, busy } = useCalibration();
  const [distanceMm, setDistanceMm] = useState<number | null>(null);
  const replace = (shot: Shot, ...by: Shot[]): void =>
    useCalibration.setState({ shots: shots.flatMap((old) => (old === shot ? by : [old])) });
  const hasLengths = shots.some(({ lengthPx }) => lengthPx !== null);
  return (
    <>
      <p className="muted">
        Show a flat, textured target at several distances from the main lens, and add each. A
        selected segment on it can stand for a known length.
      </p>
      <Field label="Distance">
        <NumberField
          wide
          label="Target distance"
          value={distanceMm}
          digits={2}
          unit="mm"
          limits={MILLIMETRES}
          onChange={setDistanceMm}
        />
        <button
          disabled={busy || distanceMm === null}
          onClick={() => distanceMm !== null && addShot(distanceMm)}
        >
          Add target
        </button>
      </Field>
      {shots.length > 0 && (
        <table className="targets" aria-label="Targets">
          <thead>
            <tr>
              <th>Z, mm</th>
              <th>v</th>
              {hasLengths && <th>Length, mm</th>}
              <th>Residual</th>
              <td />
            </tr>
          </thead>
          <tbody>
            {shots.map((shot, i) => (
              <tr key={i}>
                <td>{shot.distanceMm.toFixed(2)}</td>
                <td>{shot.depth.toFixed(3)}</td>
                {hasLengths && (
                  <td>
                    {shot.lengthPx !== null && (
                      <NumberField
                        label={`Known length ${i + 1}`}
                        value={shot.lengthMm}
                        digits={2}
                        limits={MILLIMETRES}
                        onChange={(lengthMm) => {
                          replace(shot, { ...shot, lengthMm });
                          // That is what a length is for.
                          useCalibration.setState({ fitsFocalLength: true });
                        }}
                      />
                    )}
                  </td>
                )}
                <td>{residualsMm ? `${formatDecimal(residualsMm[i], 2)} mm` : '–'}</td>
                <td>
                  <button
                    className="row-flag"
                    aria-label={`Remove target ${i + 1}`}
                    onClick={() => replace(shot)}
                  >
                    <X size={13} />
                  </button>
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </>
  );
}

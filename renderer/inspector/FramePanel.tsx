import { ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import { BAYER_ORDERS, type Layout, describeSize, pixelFormatName } from '../../core/frame.ts';
import type { SourceInfo } from '../../core/source.ts';
import { Check, Choice, Field, Panel } from '../controls/fields.tsx';
import { Menu, MenuItem } from '../controls/Menu.tsx';
import { chooseCompanion, reopenWith } from '../files/open.ts';
import { fileNameOf } from '../files/paths.ts';
import { reveal, toggleGrid, useViewer } from '../viewer/viewer-store.ts';

const GRID_FROM: Record<NonNullable<SourceInfo['gridFrom']>, string> = {
  file: 'from the file',
  refined: 'refined',
  image: 'from the image',
  simulator: 'exact',
};

interface CompanionProps {
  kind: 'calibration' | 'white';
  label: string;
  path: string | null;
  /** What doing without is called. */
  without: string;
}

function Companion({ kind, label, path, without }: CompanionProps): ReactNode {
  const trigger = (
    <button className="file-choice" title={path ?? undefined}>
      <span>{path ? fileNameOf(path) : 'None'}</span>
      <ChevronDown size={14} />
    </button>
  );
  return (
    <Field label={label}>
      <Menu trigger={trigger}>
        <MenuItem label="Choose a file…" onSelect={() => chooseCompanion(kind)} />
        <MenuItem
          label="Look beside the frame"
          onSelect={() => reopenWith({ [kind]: undefined })}
        />
        <MenuItem label={without} onSelect={() => reopenWith({ [kind]: null })} />
      </Menu>
    </Field>
  );
}

function FileChoices({ source }: { source: SourceInfo }): ReactNode {
  const { layout } = source.format;
  const mosaics = BAYER_ORDERS.map((order): [Layout, string] => [order, `Bayer ${order}`]);
  return (
    <>
      <Choice<Layout>
        label="Sensor"
        value={layout}
        disabled={layout === 'rgb'}
        choices={layout === 'rgb' ? [['rgb', 'RGB']] : [['mono', 'Mono'], ...mosaics]}
        onChange={(chosen) => reopenWith({ bayer: BAYER_ORDERS.find((order) => order === chosen) })}
      />
      <Companion
        kind="calibration"
        label="Calibration"
        path={source.calibrationPath}
        without="None: find the grid in the image"
      />
      <Companion kind="white" label="White image" path={source.whitePath} without="None" />
    </>
  );
}

export function FramePanel({ source }: { source: SourceInfo }): ReactNode {
  const showGrid = useViewer((state) => state.showGrid);
  const rawCorrected = useViewer((state) => state.rawCorrected);
  const { format, calibration, gridFrom } = source;
  return (
    <Panel title="Frame">
      <Field label="Format">{`${describeSize(format)} px, ${pixelFormatName(format)}`}</Field>
      {source.request.path !== null && <FileChoices source={source} />}
      <Field label="Lens pitch">
        {calibration && gridFrom
          ? `${calibration.grid.pitch.toFixed(3)} px, ${GRID_FROM[gridFrom]}`
          : 'no lens grid'}
      </Field>
      {calibration && (
        <div className="field">
          <span className="field-label">Raw view</span>
          <div className="check-row">
            <Check
              label="Lens grid"
              title="Show each lens and its type (G)"
              checked={showGrid}
              onChange={toggleGrid}
            />
            <Check
              label="Corrected"
              title="White-corrected and demosaiced"
              checked={rawCorrected}
              onChange={(checked) => {
                useViewer.setState({ rawCorrected: checked });
                reveal('raw');
              }}
            />
          </div>
        </div>
      )}
      {source.notices.map(({ message }) => (
        <p key={message} className="muted">
          {message}
        </p>
      ))}
    </Panel>
  );
}

import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { create } from 'zustand';
import { LINEAR_LOOK } from '../../core/display/look.ts';
import type { ExportContent } from '../../core/protocol.ts';
import { Menu, MenuItem, MenuSeparator } from '../controls/Menu.tsx';
import { Tool } from '../controls/Tool.tsx';
import { call, host, useEngine } from '../engine/client.ts';
import { confirm, reportFailure } from '../engine/message-store.ts';
import { withoutEnding } from './paths.ts';
import { useDepthLook, useLook } from '../viewer/look-store.ts';
import { VIEW_NAMES, usePaneView } from '../viewer/viewer-store.ts';

export const useExportMenu = create(() => ({ open: false }));

interface ExportItemProps {
  label: string;
  format: string;
  /** What follows the frame's name in the file's. */
  ending: string;
  content: ExportContent;
  disabled: boolean;
}

function ExportItem({ label, format, ending, content, disabled }: ExportItemProps): ReactNode {
  const stem = useEngine((state) =>
    withoutEnding(state.source?.name ?? '').replace(/[/\\:]/g, '-'),
  );
  const save = (): void => {
    host
      .save(`${stem}_${ending}`, (path) => call('exportFile', { path, content }))
      .then((name) => name !== null && confirm(`Exported ${name}`), reportFailure);
  };
  return <MenuItem label={label} detail={format} disabled={disabled} onSelect={save} />;
}

function ExportItems(): ReactNode {
  const view = usePaneView();
  const look = useLook((state) => state.look);
  const depthLook = useDepthLook();
  const revisions = useEngine((state) => state.revisions);
  const shown = {
    label: `${VIEW_NAMES[view]}, as shown`,
    format: 'PNG',
    ending: `${view}.png`,
    disabled: !revisions[view],
  };
  const map = { format: 'TIFF, float', disabled: !revisions.depth };
  return (
    <>
      {view === 'depth' ? (
        <ExportItem {...shown} content={{ kind: 'depth-colours', look: depthLook }} />
      ) : (
        <>
          <ExportItem {...shown} content={{ kind: 'picture', view, look, bits: 8 }} />
          <ExportItem
            {...shown}
            label={`${VIEW_NAMES[view]}, linear`}
            format="PNG, 16 bits"
            ending={`${view}_linear.png`}
            content={{ kind: 'picture', view, look: LINEAR_LOOK, bits: 16 }}
          />
        </>
      )}
      <MenuSeparator />
      <ExportItem {...map} label="Depth values" ending="depth.tiff" content={{ kind: 'depth' }} />
      <ExportItem
        {...map}
        label="Confidence"
        ending="confidence.tiff"
        content={{ kind: 'confidence' }}
      />
      <ExportItem
        {...map}
        label="Depth per lens pixel"
        ending="lens-depth.tiff"
        content={{ kind: 'lens-depth' }}
      />
      <MenuSeparator />
      <ExportItem
        label="Frame with its calibration"
        format=".ray"
        ending="frame.ray"
        content={{ kind: 'ray' }}
        disabled={!revisions.raw}
      />
      <ExportItem
        label="Calibration"
        format="XML"
        ending="Calibration.xml"
        content={{ kind: 'calibration' }}
        disabled={!revisions.refocus}
      />
    </>
  );
}

export function ExportMenu(): ReactNode {
  const open = useExportMenu((state) => state.open);
  const hasSource = useEngine((state) => state.source !== null);
  return (
    <Menu
      open={open && hasSource}
      onOpenChange={(next) => useExportMenu.setState({ open: next })}
      trigger={
        <Tool hint="Export the active view" shortcut="Ctrl+E" disabled={!hasSource}>
          <Download size={16} /> Export
        </Tool>
      }
    >
      <ExportItems />
    </Menu>
  );
}

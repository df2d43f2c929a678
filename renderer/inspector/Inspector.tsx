import './inspector.css';
import { Tabs } from 'radix-ui';
import type { ReactNode } from 'react';
import type { SourceInfo } from '../../core/source.ts';
import { boundCamera } from '../camera/camera-actions.ts';
import { CameraPanels } from '../camera/CameraPanels.tsx';
import { useEngine } from '../engine/client.ts';
import { DepthPanel } from './DepthPanel.tsx';
import { FocusPanel } from './FocusPanel.tsx';
import { FramePanel } from './FramePanel.tsx';
import { PicturePanel } from './PicturePanel.tsx';

function ViewPanels({ source }: { source: SourceInfo }): ReactNode {
  return (
    <>
      {source.calibration && <FocusPanel />}
      <FramePanel source={source} />
      {source.calibration && <DepthPanel />}
      <PicturePanel />
    </>
  );
}

export function Inspector(): ReactNode {
  const source = useEngine((state) => state.source);
  const camera = useEngine(boundCamera);
  if (!source) return null;
  return (
    <aside className="inspector" aria-label="Inspector">
      {camera ? (
        <Tabs.Root defaultValue="view">
          <Tabs.List className="inspector-tabs">
            <Tabs.Trigger value="view">View</Tabs.Trigger>
            <Tabs.Trigger value="camera">Camera</Tabs.Trigger>
          </Tabs.List>
          <Tabs.Content value="view" tabIndex={-1}>
            <ViewPanels source={source} />
          </Tabs.Content>
          <Tabs.Content value="camera" tabIndex={-1}>
            <CameraPanels camera={camera} />
          </Tabs.Content>
        </Tabs.Root>
      ) : (
        <ViewPanels source={source} />
      )}
    </aside>
  );
}

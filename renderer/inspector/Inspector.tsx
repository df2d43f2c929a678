import './inspector.css';
import type { ReactNode } from 'react';
import { useEngine } from '../engine/client.ts';
import { DepthPanel } from './DepthPanel.tsx';
import { FocusPanel } from './FocusPanel.tsx';
import { FramePanel } from './FramePanel.tsx';
import { PicturePanel } from './PicturePanel.tsx';

export function Inspector(): ReactNode {
  const source = useEngine((state) => state.source);
  if (!source) return null;
  return (
    <aside className="inspector" aria-label="Inspector">
      {source.calibration && <FocusPanel />}
      <FramePanel source={source} />
      {source.calibration && <DepthPanel />}
      <PicturePanel />
    </aside>
  );
}

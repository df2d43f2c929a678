import '../controls/controls.css';
import './app.css';
import { Tooltip } from 'radix-ui';
import { type ReactNode, useEffect } from 'react';
import { RecordingBar } from '../camera/RecordingBar.tsx';
import { RawImportDialog } from '../files/RawImportDialog.tsx';
import { Timeline } from '../timeline/Timeline.tsx';
import { useEngine } from '../engine/client.ts';
import { DropTarget } from '../files/DropTarget.tsx';
import { FileDialog } from '../files/FileDialog.tsx';
import { Inspector } from '../inspector/Inspector.tsx';
import { Viewer } from '../viewer/Viewer.tsx';
import { onShortcut } from './actions.ts';
import { Messages } from './Messages.tsx';
import { StatusBar } from './StatusBar.tsx';
import { Toolbar } from './Toolbar.tsx';

function useTheme(): void {
  const theme = useEngine((state) => state.theme);
  useEffect(() => {
    const system = matchMedia('(prefers-color-scheme: dark)');
    const apply = (): void => {
      document.documentElement.dataset.theme =
        theme === 'system' ? (system.matches ? 'dark' : 'light') : theme;
    };
    apply();
    system.addEventListener('change', apply);
    return () => system.removeEventListener('change', apply);
  }, [theme]);
}

export function App(): ReactNode {
  const name = useEngine((state) => state.source?.name);
  useTheme();
  useEffect(() => {
    document.title = name ? `${name} – Lenslet` : 'Lenslet';
  }, [name]);
  useEffect(() => {
    window.addEventListener('keydown', onShortcut);
    return () => window.removeEventListener('keydown', onShortcut);
  }, []);

  return (
    <Tooltip.Provider delayDuration={400} disableHoverableContent>
      <div className="app">
        <Toolbar />
        <div className="workspace">
          <main>
            <Messages />
            <Viewer />
            <RecordingBar />
            <Timeline />
          </main>
          <Inspector />
        </div>
        <StatusBar />
      </div>
      <FileDialog />
      <RawImportDialog />
      <DropTarget />
    </Tooltip.Provider>
  );
}

import './help.css';
import { CircleHelp } from 'lucide-react';
import type { ReactNode } from 'react';
import { Menu, MenuItem } from '../controls/Menu.tsx';
import { Tool } from '../controls/Tool.tsx';
import { DiagnosticsDialog } from './DiagnosticsDialog.tsx';
import { showDiagnostics, showShortcuts, useHelp } from './help-store.ts';
import { ShortcutsDialog } from './ShortcutsDialog.tsx';

export function HelpMenu(): ReactNode {
  const page = useHelp((state) => state.page);
  return (
    <>
      <Menu
        trigger={
          <Tool hint="Help" iconOnly>
            <CircleHelp size={16} />
          </Tool>
        }
      >
        <MenuItem label="Keyboard shortcuts" detail="?" onSelect={showShortcuts} />
        <MenuItem label="Diagnostics…" onSelect={showDiagnostics} />
      </Menu>
      {page === 'shortcuts' && <ShortcutsDialog />}
      {page === 'diagnostics' && <DiagnosticsDialog />}
    </>
  );
}

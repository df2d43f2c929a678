import type { ReactNode } from 'react';
import { SHORTCUTS } from '../app/shortcuts.ts';
import { Dialog } from '../controls/Dialog.tsx';
import { keyName } from '../controls/Tool.tsx';
import { closeHelp } from './help-store.ts';

export function ShortcutsDialog(): ReactNode {
  return (
    <Dialog
      wide
      title="Keyboard shortcuts"
      description="Tab moves between controls. In the picture, the arrows pan and Enter acts on the centre."
      onClose={closeHelp}
    >
      <div className="shortcuts" tabIndex={0} role="group" aria-label="Shortcuts">
        {Object.entries(SHORTCUTS).map(([group, shortcuts]) => (
          <section key={group}>
            <h3>{group}</h3>
            <dl>
              {shortcuts.map(({ label, keys }) => (
                <div key={label}>
                  <dt>{label}</dt>
                  <dd>
                    {Object.keys(keys).map((key) => (
                      <kbd key={key}>{keyName(key)}</kbd>
                    ))}
                  </dd>
                </div>
              ))}
            </dl>
          </section>
        ))}
      </div>
      <div className="button-row">
        <button className="primary" autoFocus onClick={closeHelp}>
          Close
        </button>
      </div>
    </Dialog>
  );
}

import { type ReactNode, useState } from 'react';
import { messageWithTip } from '../../core/error.ts';
import type { InspectionSettings } from '../../core/settings.ts';
import { Dialog } from '../controls/Dialog.tsx';
import { Check, Field, Panel } from '../controls/fields.tsx';
import { NumberField } from '../controls/NumberField.tsx';
import { TextField } from '../controls/TextField.tsx';
import { call, send, useEngine } from '../engine/client.ts';

export function changeSettings(change: Partial<InspectionSettings>): void {
  const { recipesFolder, resultsFolder, defaultRecipe } = useEngine.getState().inspection;
  send('setInspectionSettings', { recipesFolder, resultsFolder, defaultRecipe, ...change });
}

function OpcUaDialog({ onClose }: { onClose: () => void }): ReactNode {
  const opcUa = useEngine((state) => state.opcUa);
  const [values, setValues] = useState({ ...opcUa, name: opcUa.userName ?? '', password: '' });
  const [failure, setFailure] = useState('');
  const set = (part: Partial<typeof values>): void => setValues({ ...values, ...part });
  const apply = (): void => {
    const { enabled, host, port, password } = values;
    const name = values.name.trim();
    const user = name === '' ? null : { name, password: password || undefined };
    setFailure('');
    call('setOpcUa', { enabled, host: host.trim() || '127.0.0.1', port, user }).then(
      onClose,
      (error: unknown) => setFailure(messageWithTip(error)),
    );
  };
  const text = (
    label: string,
    key: 'host' | 'name' | 'password',
    placeholder: string,
  ): ReactNode => (
    <Field label={label}>
      <input
        className="text-field"
        type={key === 'password' ? key : undefined}
        autoComplete="off"
        aria-label={label}
        placeholder={placeholder}
        value={values[key]}
        onChange={({ target }) => set({ [key]: target.value })}
      />
    </Field>
  );
  return (
    <Dialog
      title="OPC UA server"
      description="It lets a controller prepare recipes, start jobs and fetch results. Any address but 127.0.0.1 needs a user with a password, and is encrypted."
      onClose={onClose}
    >
      <Check
        label="Run the server"
        checked={values.enabled}
        onChange={(enabled) => set({ enabled })}
      />
      {text('Address', 'host', '127.0.0.1')}
      <Field label="Port">
        <NumberField
          label="Port"
          value={values.port}
          digits={0}
          limits={{ min: 0, max: 65535 }}
          onChange={(port) => set({ port })}
        />
      </Field>
      {text('User', 'name', 'None')}
      {text('Password', 'password', values.name === opcUa.userName ? 'Unchanged' : '')}
      {failure && <p role="alert">{failure}</p>}
      <div className="button-row">
        <button className="primary" disabled={opcUa.status === 'starting'} onClick={apply}>
          {opcUa.status === 'starting' ? 'Starting…' : 'Apply'}
        </button>
        <button onClick={onClose}>Cancel</button>
      </div>
    </Dialog>
  );
}

const STATUS = { off: 'Off', starting: 'Starting…', listening: '', failed: 'Not running' };

export function StationSettings(): ReactNode {
  const { status, url } = useEngine((state) => state.opcUa);
  const recipes = useEngine((state) => state.inspection.folders.recipes);
  const results = useEngine((state) => state.inspection.folders.results);
  const [editing, setEditing] = useState(false);
  return (
    <Panel title="Settings">
      <Field label="OPC UA">
        <output className="server-address" aria-label="OPC UA server" title={url ?? undefined}>
          {url ?? STATUS[status]}
        </output>
        <button onClick={() => setEditing(true)}>Set up…</button>
      </Field>
      <Field label="Recipes in">
        <TextField
          label="Recipes folder"
          value={recipes}
          onChange={(folder) => changeSettings({ recipesFolder: folder || null })}
        />
      </Field>
      <Field label="Results in">
        <TextField
          label="Results folder"
          value={results}
          onChange={(folder) => changeSettings({ resultsFolder: folder || null })}
        />
      </Field>
      {editing && <OpcUaDialog onClose={() => setEditing(false)} />}
    </Panel>
  );
}

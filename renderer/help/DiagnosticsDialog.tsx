import { type ReactNode, useEffect, useState } from 'react';
import { messageOf } from '../../core/error.ts';
import { Dialog } from '../controls/Dialog.tsx';
import { call } from '../engine/client.ts';
import { closeHelp } from './help-store.ts';

function describeWindow(): string {
  const gl = document.createElement('canvas').getContext('webgl2');
  const names = gl?.getExtension('WEBGL_debug_renderer_info');
  const graphics = gl && names ? String(gl.getParameter(names.UNMASKED_RENDERER_WEBGL)) : 'none';
  gl?.getExtension('WEBGL_lose_context')?.loseContext();
  return `Window: ${innerWidth} × ${innerHeight} at ${devicePixelRatio}, ${navigator.userAgent}\nWebGL 2: ${graphics}`;
}

export function DiagnosticsDialog(): ReactNode {
  const [text, setText] = useState('');
  const [note, setNote] = useState('');
  useEffect(() => {
    void call('diagnostics', {})
      .catch(messageOf)
      .then((engine) => setText(`${describeWindow()}\n${engine}`));
  }, []);
  const copy = (): void =>
    void navigator.clipboard.writeText(text).then(
      () => setNote('Copied'),
      () => setNote('The clipboard is closed to this page. Select the text, and copy it.'),
    );
  return (
    <Dialog
      wide
      title="Diagnostics"
      description="For a report of a fault. It names your files and cameras; Lenslet sends it nowhere."
      onClose={closeHelp}
    >
      <textarea className="diagnostics" aria-label="Diagnostics" readOnly value={text} />
      <div className="button-row">
        <button className="primary" disabled={text === ''} onClick={copy}>
          Copy
        </button>
        <span role="status">{note}</span>
        <button onClick={closeHelp}>Close</button>
      </div>
    </Dialog>
  );
}

import './camera.css';
import { Camera, ChevronDown, Circle, Pause, Play, Square } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Dialog } from '../controls/Dialog.tsx';
import { Menu, MenuItem, MenuSeparator } from '../controls/Menu.tsx';
import { Tool } from '../controls/Tool.tsx';
import { send, useEngine } from '../engine/client.ts';
import { boundCamera, isRecording, toggleCapture, toggleRecording } from './camera-actions.ts';

const openCamera = (camera: string): void => send('open', { path: null, camera });

function AddressDialog({ onClose }: { onClose: () => void }): ReactNode {
  const [address, setAddress] = useState('');
  return (
    <Dialog
      title="Open a camera by its address"
      description="Only this address is asked; nothing is broadcast."
      onClose={onClose}
    >
      <form
        className="button-row"
        onSubmit={(event) => {
          event.preventDefault();
          openCamera(address.trim());
          onClose();
        }}
      >
        <input
          className="text-field"
          aria-label="IPv4 address"
          placeholder="IPv4 address"
          required
          pattern="\s*\d{1,3}(\.\d{1,3}){3}\s*"
          value={address}
          onChange={({ target }) => setAddress(target.value)}
        />
        <button className="primary">Open camera</button>
        <button type="button" onClick={onClose}>
          Cancel
        </button>
      </form>
    </Dialog>
  );
}

function CameraItems({ onAddress }: { onAddress: () => void }): ReactNode {
  const listed = useEngine((state) => state.cameraList);
  const open = useEngine((state) => state.cameras);
  const note = useEngine((state) => state.cameraListNote);
  const boundId = useEngine((state) => boundCamera(state)?.id);
  const all = [...listed, ...open.filter(({ id }) => !listed.some((other) => other.id === id))];
  const statusOf = (id: string): string => {
    const status = open.find((camera) => camera.id === id)?.status;
    return status === 'lost' ? ', lost' : id === boundId ? ', showing' : status ? ', open' : '';
  };
  return (
    <>
      {all.map(({ id, name }) => (
        <MenuItem
          key={id}
          label={name}
          detail={id + statusOf(id)}
          onSelect={() => openCamera(id)}
        />
      ))}
      <MenuSeparator />
      <MenuItem
        label="Scan the network"
        disabled={note !== null}
        keepOpen
        onSelect={() => send('listCameras', { scanNetwork: true })}
      />
      <MenuItem label="Open by address…" disabled={note !== null} onSelect={onAddress} />
      {note && <p className="menu-note muted">{note}</p>}
    </>
  );
}

export function CameraTools(): ReactNode {
  const status = useEngine((state) => boundCamera(state)?.status);
  const recording = useEngine(isRecording);
  const [asking, setAsking] = useState(false);
  const running = status === 'running';
  return (
    <div className="tool-group" role="group" aria-label="Camera">
      <Menu
        onOpenChange={(open) => open && send('listCameras', { scanNetwork: false })}
        trigger={
          <Tool hint="Choose a camera" aria-label="Camera">
            <Camera size={16} /> <span className="tool-label">Camera</span>{' '}
            <ChevronDown size={14} />
          </Tool>
        }
      >
        <CameraItems onAddress={() => setAsking(true)} />
      </Menu>
      <Tool
        hint={running ? 'Stop the camera' : 'Start the camera'}
        shortcut="Space"
        iconOnly
        disabled={!status || recording}
        onClick={toggleCapture}
      >
        {running ? <Pause size={16} /> : <Play size={16} />}
      </Tool>
      <Tool
        hint={recording ? 'Stop recording' : 'Record every frame'}
        shortcut="Ctrl+R"
        disabled={!status || status === 'lost'}
        onClick={toggleRecording}
      >
        {recording ? (
          <Square size={13} className="record-mark" />
        ) : (
          <Circle size={13} className="record-mark" />
        )}{' '}
        {recording ? 'Stop' : 'Record'}
      </Tool>
      {asking && <AddressDialog onClose={() => setAsking(false)} />}
    </div>
  );
}

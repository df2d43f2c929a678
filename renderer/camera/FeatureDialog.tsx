import { type ReactNode, useEffect, useState } from 'react';
import type { CameraFeature } from '../../core/camera.ts';
import { messageWithTip } from '../../core/error.ts';
import { Dialog } from '../controls/Dialog.tsx';
import { TextField } from '../controls/TextField.tsx';
import { call } from '../engine/client.ts';

type SetFeature = (name: string, value: string) => void;

function Editor({ feature, set }: { feature: CameraFeature; set: SetFeature }): ReactNode {
  const { name, type, value, writable, choices } = feature;
  if (type === 'command') {
    return (
      <button aria-label={name} disabled={!writable} onClick={() => set(name, '')}>
        Execute
      </button>
    );
  }
  if (!writable) return <span className="muted">{value ?? 'not available'}</span>;
  if (type === 'boolean')
    return (
      <input
        type="checkbox"
        aria-label={name}
        checked={value === 'true'}
        onChange={({ target }) => set(name, String(target.checked))}
      />
    );
  if (type !== 'enumeration')
    return (
      <TextField
        label={name}
        value={value ?? ''}
        onChange={(text) => set(name, type === 'string' ? text : text.replace(',', '.'))}
      />
    );
  return (
    <select
      aria-label={name}
      value={value ?? ''}
      onChange={({ target }) => set(name, target.value)}
    >
      {choices.map((choice) => (
        <option key={choice}>{choice}</option>
      ))}
    </select>
  );
}

/** Limits this wide are those of the number's type, not the camera's. */
const describeLimits = ({ min, max, writable }: CameraFeature): string =>
  writable && min !== null && max !== null && max - min < 1e12 ? ` (${min} to ${max})` : '';

function Branch({
  features,
  depth,
  set,
}: {
  features: CameraFeature[];
  depth: number;
  set: SetFeature;
}): ReactNode {
  const categories = [...new Set(features.flatMap(({ path }) => path.slice(depth, depth + 1)))];
  return (
    <>
      {features
        .filter(({ path }) => path.length === depth)
        .map((feature) => (
          <div
            key={feature.name}
            className="feature"
            title={feature.description + describeLimits(feature)}
          >
            <span>{feature.label}</span>
            <Editor feature={feature} set={set} />
            <span className="muted">{feature.unit}</span>
          </div>
        ))}
      {categories.map((category) => (
        <details key={category} open>
          <summary>{category}</summary>
          <Branch
            features={features.filter(({ path }) => path[depth] === category)}
            depth={depth + 1}
            set={set}
          />
        </details>
      ))}
    </>
  );
}

interface FeatureDialogProps {
  id: string;
  firstSearch?: string;
  onClose: () => void;
}

export function FeatureDialog({ id, firstSearch = '', onClose }: FeatureDialogProps): ReactNode {
  const [features, setFeatures] = useState<CameraFeature[] | null>(null);
  const [changes, setChanges] = useState(0);
  const [search, setSearch] = useState(firstSearch);
  const [failure, setFailure] = useState('');

  // All are read again after each change, since one feature may alter any other.
  useEffect(() => {
    call('cameraFeatures', { id }).then(setFeatures, (error: unknown) =>
      setFailure(messageWithTip(error)),
    );
  }, [id, changes]);

  const set: SetFeature = (name, value) => {
    setFailure('');
    void call('setCameraFeature', { id, name, value })
      .catch((error: unknown) => setFailure(messageWithTip(error)))
      .then(() => setChanges((count) => count + 1));
  };
  const words = search.toLowerCase().split(/\s+/);
  const found = features?.filter(({ name, label, description, path }) =>
    words.every((word) =>
      [name, label, description, ...path].join(' ').toLowerCase().includes(word),
    ),
  );
  return (
    <Dialog
      title="Camera features"
      description="As the camera describes them. Changes take effect at once."
      onClose={onClose}
    >
      <input
        aria-label="Search features"
        placeholder="Search"
        value={search}
        onChange={({ target }) => setSearch(target.value)}
      />
      <div className="feature-tree">
        {found?.length ? (
          <Branch features={found} depth={0} set={set} />
        ) : (
          <p className="muted">{found ? 'No feature matches.' : 'Reading…'}</p>
        )}
      </div>
      {failure && <p role="alert">{failure}</p>}
      <div className="button-row">
        <button onClick={onClose}>Close</button>
      </div>
    </Dialog>
  );
}

// Where a large result goes. It stays on the engine's machine, also when the window is a browser's.
import type { ReactNode } from 'react';
import { Field } from '../controls/fields.tsx';
import { TextField } from '../controls/TextField.tsx';
import { host } from '../engine/client.ts';

/** The system's dialog has asked before it names a file that exists; a typed path has not. */
export async function chooseTarget(
  suggested: string,
): Promise<{ path: string; replace: boolean } | null> {
  if (!host.chooseSavePath) return { path: suggested, replace: false };
  const path = await host.chooseSavePath(suggested);
  return path === null ? null : { path, replace: true };
}

/** Shown only where there is no system dialog. */
export function TargetField({
  path,
  onChange,
}: {
  path: string;
  onChange: (path: string) => void;
}): ReactNode {
  return (
    !host.chooseSavePath && (
      <Field label="Save to">
        <TextField label="Save to" value={path} onChange={onChange} />
      </Field>
    )
  );
}

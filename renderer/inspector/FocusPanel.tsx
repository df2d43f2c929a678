import type { ReactNode } from 'react';
import { FOCUS_LIMITS } from '../../core/depth.ts';
import { Panel } from '../controls/fields.tsx';
import { Slider } from '../controls/Slider.tsx';
import { useEngine } from '../engine/client.ts';
import { focusOn } from '../viewer/focus.ts';
import { reveal } from '../viewer/viewer-store.ts';

export function FocusPanel(): ReactNode {
  const focus = useEngine((state) => state.focus);
  const measured = useEngine((state) => state.depth?.range);
  // The scene gets most of the track, with room to focus before and behind it.
  const span = {
    min: Math.max((measured?.min ?? 2) / 1.4, FOCUS_LIMITS.min),
    max: (measured?.max ?? 12) * 1.4,
  };
  return (
    <Panel title="Focus">
      <Slider
        label="Virtual depth"
        value={focus}
        limits={FOCUS_LIMITS}
        span={span}
        marked={measured}
        logarithmic
        digits={2}
        onChange={(depth) => {
          reveal('refocus');
          focusOn(depth);
        }}
      />
    </Panel>
  );
}

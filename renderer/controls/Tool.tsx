import { Tooltip } from 'radix-ui';
import type { ComponentProps, ReactNode } from 'react';

const COMMAND_KEY = /Mac/.test(navigator.userAgent) ? '⌘' : 'Ctrl+';

const KEY_NAMES: Record<string, string | undefined> = {
  ' ': 'Space',
  Escape: 'Esc',
  Delete: 'Del',
  ArrowLeft: '←',
  ArrowRight: '→',
  ArrowUp: '↑',
  ArrowDown: '↓',
};

export const keyName = (key: string): string => KEY_NAMES[key] ?? key.replace('Ctrl+', COMMAND_KEY);

interface ToolProps extends ComponentProps<'button'> {
  /** The tooltip, and the name of a tool that shows only an icon. */
  hint: string;
  shortcut?: string;
  iconOnly?: boolean;
  /** Of the tooltip. */
  side?: 'right';
}

/** A toolbar button, with a tooltip that gives its shortcut. */
export function Tool({ hint, shortcut, iconOnly, side, ...button }: ToolProps): ReactNode {
  return (
    <Tooltip.Root>
      <Tooltip.Trigger asChild>
        <button
          {...button}
          className={iconOnly ? 'tool icon' : 'tool'}
          aria-label={iconOnly ? hint : button['aria-label']}
        />
      </Tooltip.Trigger>
      <Tooltip.Portal>
        <Tooltip.Content className="tooltip" side={side} sideOffset={6} collisionPadding={6}>
          {hint} {shortcut && <kbd>{keyName(shortcut)}</kbd>}
        </Tooltip.Content>
      </Tooltip.Portal>
    </Tooltip.Root>
  );
}

import { DropdownMenu } from 'radix-ui';
import type { ReactNode } from 'react';

interface MenuProps {
  trigger: ReactNode;
  children: ReactNode;
  open?: boolean;
  onOpenChange?: (open: boolean) => void;
}

export function Menu({ trigger, children, ...control }: MenuProps): ReactNode {
  return (
    <DropdownMenu.Root modal={false} {...control}>
      <DropdownMenu.Trigger asChild>{trigger}</DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content className="menu" align="start" sideOffset={4} collisionPadding={8}>
          {children}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}

interface MenuItemProps {
  label: string;
  detail?: string;
  disabled?: boolean;
  /** For an item that changes the menu itself. */
  keepOpen?: boolean;
  onSelect: () => void;
}

export function MenuItem({
  label,
  detail,
  disabled,
  keepOpen,
  onSelect,
}: MenuItemProps): ReactNode {
  return (
    <DropdownMenu.Item
      className="menu-item"
      disabled={disabled}
      onSelect={(event) => {
        if (keepOpen) event.preventDefault();
        onSelect();
      }}
    >
      <span>{label}</span>{' '}
      {detail && (
        <span className="muted" title={detail}>
          {detail}
        </span>
      )}
    </DropdownMenu.Item>
  );
}

export const MenuSeparator = (): ReactNode => <DropdownMenu.Separator className="menu-separator" />;

import { type ReactNode, useState } from 'react';
import { clamp } from '../../core/coordinates.ts';
import { formatDecimal, parseDecimal } from '../../core/decimal.ts';

export interface NumberProps {
  label: string;
  value: number;
  limits: { min: number; max: number };
  digits: number;
  unit?: string;
  disabled?: boolean;
  /** For long numbers. */
  wide?: boolean;
  /** Of the arrow keys. By default the last digit. */
  step?: number;
  onChange: (value: number) => void;
}

interface FieldProps extends Omit<NumberProps, 'value'> {
  value: number | null;
  placeholder?: string;
  /** Lets the field be emptied. */
  onClear?: () => void;
}

/** Takes a typed value on Enter or on leaving; Esc drops it, and the arrow keys step. Null is empty. */
export function NumberField({
  label,
  value,
  limits,
  digits,
  unit,
  disabled,
  wide,
  step = 10 ** -digits,
  placeholder,
  onChange,
  onClear,
}: FieldProps): ReactNode {
  const [typed, setTyped] = useState<string | null>(null);
  const commit = (next: number): void => {
    setTyped(null);
    if (Number.isFinite(next))
      onChange(clamp(Number(next.toFixed(digits)), limits.min, limits.max));
  };
  const isCleared = onClear !== undefined && typed?.trim() === '';
  const commitTyped = (): void => {
    commit(parseDecimal(typed ?? ''));
    if (isCleared) onClear();
  };
  return (
    <span className="number-field" data-wide={wide}>
      <input
        aria-label={label}
        inputMode="decimal"
        disabled={disabled}
        placeholder={placeholder}
        value={typed ?? (value === null ? '' : formatDecimal(value, digits))}
        aria-invalid={typed !== null && !isCleared && Number.isNaN(parseDecimal(typed))}
        onChange={(event) => setTyped(event.target.value)}
        onFocus={(event) => event.target.select()}
        onBlur={commitTyped}
        onKeyDown={(event) => {
          const by = step * (event.shiftKey ? 10 : 1);
          if (event.key === 'Enter') commitTyped();
          else if (event.key === 'Escape') setTyped(null);
          else if (event.key === 'ArrowUp') commit((value ?? NaN) + by);
          else if (event.key === 'ArrowDown') commit((value ?? NaN) - by);
        }}
      />
      {unit && <span className="muted">{unit}</span>}
    </span>
  );
}

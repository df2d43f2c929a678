import { type ReactNode, useState } from 'react';

interface TextProps {
  label: string;
  value: string;
  placeholder?: string;
  onChange: (value: string) => void;
}

/** Takes what is typed on Enter or on leaving; Esc drops it. */
export function TextField({ label, value, placeholder, onChange }: TextProps): ReactNode {
  const [typed, setTyped] = useState<string | null>(null);
  const commit = (): void => {
    setTyped(null);
    if (typed !== null && typed !== value) onChange(typed.trim());
  };
  return (
    <input
      className="text-field"
      aria-label={label}
      title={value}
      placeholder={placeholder}
      value={typed ?? value}
      onChange={({ target }) => setTyped(target.value)}
      onBlur={commit}
      onKeyDown={({ key }) => (key === 'Enter' ? commit() : key === 'Escape' && setTyped(null))}
    />
  );
}

/** A typed number, with a decimal point or comma. NaN for anything else. */
export function parseDecimal(text: string): number {
  const trimmed = text.trim().replace('−', '-');
  return /^[-+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?$/i.test(trimmed)
    ? Number(trimmed.replace(',', '.'))
    : NaN;
}

/** Without the minus sign of a value that rounds to zero. */
export const formatDecimal = (value: number, digits: number): string =>
  value.toFixed(digits).replace(/^-([0.]+)$/, '$1');

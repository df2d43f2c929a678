import { formatDecimal } from '../decimal.ts';
import { QUANTITIES, type QuantityKey } from './quantities.ts';

/** Shares are shown as percentages. */
export const unitOf = (key: QuantityKey): string => QUANTITIES[key].unit.replace('share', '%');

export const toShown = (key: QuantityKey, value: number): number =>
  QUANTITIES[key].unit === 'share' ? 100 * value : value;

export const shownDigits = (key: QuantityKey): number =>
  QUANTITIES[key].digits - (QUANTITIES[key].unit === 'share' ? 2 : 0);

export const titleOf = (key: QuantityKey): string => `${QUANTITIES[key].label} (${unitOf(key)})`;

/** Empty for what an ROI never has, and a dash for what could not be measured. */
export function formatValue(key: QuantityKey, value: number | null | undefined): string {
  if (value === undefined || value === null) return value === null ? '–' : '';
  return formatDecimal(toShown(key, value), shownDigits(key));
}

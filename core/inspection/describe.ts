// Results in words, for the window and the command line.
import { formatValue, unitOf } from '../measure/format.ts';
import { QUANTITIES } from '../measure/quantities.ts';
import type { CheckResult, Verdict } from './result.ts';

export const VERDICT_NAMES: Record<Verdict, string> = {
  pass: 'Pass',
  fail: 'Fail',
  'not-measurable': 'Not measurable',
};

function describeCheck({ roi, quantity, value, min, max, reason }: CheckResult): string {
  const name = `${roi} ${QUANTITIES[quantity].label.toLowerCase()}`;
  if (value === null || reason !== undefined) return `${name}: ${reason}`;
  const measured = `${name} ${formatValue(quantity, value)} ${unitOf(quantity)}`;
  if (min !== null && value < min) return `${measured} is below ${formatValue(quantity, min)}`;
  if (max !== null && value > max) return `${measured} is above ${formatValue(quantity, max)}`;
  return measured;
}

/** Why it did not pass. Empty if it did. */
export const causesOf = ({ reason, checks }: { reason?: string; checks: CheckResult[] }): string =>
  reason ??
  checks
    .filter(({ verdict }) => verdict !== 'pass')
    .map(describeCheck)
    .join('; ');

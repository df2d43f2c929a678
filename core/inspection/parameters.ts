// A recipe's parameters, and the values that a start may give them instead.
import { LensletError } from '../error.ts';
import { LONGEST_TEXT } from './actions.ts';

export const PARAMETER_TYPES = ['boolean', 'integer', 'float', 'string'] as const;
export type ParameterType = (typeof PARAMETER_TYPES)[number];
export type ParameterValue = boolean | number | string;

export interface Parameter {
  name: string;
  type: ParameterType;
  value: ParameterValue;
}

export const TYPE_TEXTS: Record<ParameterType, string> = {
  boolean: 'true or false',
  integer: 'a whole number',
  float: 'a number',
  string: `text of up to ${LONGEST_TEXT} characters`,
};

function toNumber(value: unknown): number {
  if (typeof value === 'number' || typeof value === 'boolean') return Number(value);
  const rounded = typeof value === 'bigint' ? Number(value) : NaN;
  return Number.isFinite(rounded) && BigInt(rounded) === value ? rounded : NaN;
}

/** Null where the type cannot hold that very value. Text and numbers never become each other. */
export function withoutLoss(value: unknown, type: ParameterType): ParameterValue | null {
  if (type === 'string')
    return typeof value === 'string' && value.length <= LONGEST_TEXT ? value : null;
  const number = toNumber(value);
  if (type === 'boolean') return number === 0 || number === 1 ? number === 1 : null;
  return (type === 'integer' ? Number.isSafeInteger(number) : Number.isFinite(number))
    ? number
    : null;
}

/** The parameters with the given values, or why none of those is taken. */
export function withStartValues(
  parameters: readonly Parameter[],
  given: readonly unknown[],
): Parameter[] | LensletError {
  const refuse = (cause: string): LensletError =>
    new LensletError('bad-request', {
      message: `${cause}, so the job uses the recipe's own values.`,
      tip: `Give ${parameters.map(({ name, type }) => `${name} (${type})`).join(', ') || 'none'}.`,
    });
  if (given.length !== parameters.length)
    return refuse(`The start has ${given.length} parameters and the recipe ${parameters.length}`);
  const taken: Parameter[] = [];
  for (const [i, { name, type }] of parameters.entries()) {
    const value = withoutLoss(given[i], type);
    if (value === null)
      return refuse(`Start parameter ${i + 1} (${name}) is not ${TYPE_TEXTS[type]}`);
    taken.push({ name, type, value });
  }
  return taken;
}

// From ROIs that were edited on screen back to a recipe's checks and parameters.
import type { QuantityKey } from '../measure/quantities.ts';
import type { Limits, Roi } from '../rois/rois.ts';
import { boundsOf } from '../rois/shapes.ts';
import type { Parameter } from './parameters.ts';
import { type Check, ENDS, type Recipe, checksOf, valueOf } from './recipe.ts';

type Checks = Pick<Recipe, 'checks' | 'parameters'>;

/** By its name, or else by its place if that one's name is gone: it was renamed. */
function earlierOf(roi: Roi, now: readonly Roi[], earlier: readonly Roi[]): Roi | undefined {
  const placeOf = (one: Roi): string => JSON.stringify([one.type, boundsOf(one)]);
  return (
    earlier.find(({ name }) => name === roi.name) ??
    earlier.find(
      (other) => placeOf(other) === placeOf(roi) && !now.some(({ name }) => name === other.name),
    )
  );
}

/**
 * The screen shows a job's limits, which its start may have changed. Of `edited`, what is still as it
 * was `shown` goes back to the recipe's `own`.
 */
export function withOwnLimits(
  edited: readonly Roi[],
  shown: readonly Roi[],
  own: readonly Roi[],
): Roi[] {
  return edited.map((roi) => {
    const before = earlierOf(roi, edited, shown);
    if (!before) return roi;
    const stated = own.find(({ name }) => name === before.name)?.limits;
    const limits: Roi['limits'] = {};
    for (const key of Object.keys({ ...stated, ...roi.limits }) as QuantityKey[]) {
      const [now, then, usual] = [roi.limits?.[key], before.limits?.[key], stated?.[key]];
      const isKept = (end: keyof Limits): boolean => now?.[end] === then?.[end];
      const [min, max] = ENDS.map((end) => (isKept(end) && usual ? usual : now)?.[end]);
      const ends = ENDS.every(isKept) ? usual : now && { min, max };
      if (ends) limits[key] = ends;
    }
    return { ...roi, limits };
  });
}

/**
 * A controller relies on the order of the earlier recipe's parameters, so those stay, and one that
 * gave a limit takes that limit's new value.
 */
export function revisedChecks(
  rois: readonly Roi[],
  earlier: Checks & Pick<Recipe, 'rois'>,
): Checks {
  const parameters = earlier.parameters.map((parameter) => ({ ...parameter }));
  const names = new Map(rois.map((roi) => [earlierOf(roi, rois, earlier.rois)?.name, roi.name]));
  const carried = earlier.checks.flatMap((check) => {
    const roi = names.get(check.roi);
    return roi === undefined ? [] : [{ ...check, roi }];
  });
  const [fresh, assigned] = [checksOf(rois), new Set<Parameter>()];
  const isSame = (a: Check, b: Check): boolean => a.roi === b.roi && a.quantity === b.quantity;
  const checks = fresh.map((check): Check => {
    const before = carried.find((other) => isSame(other, check));
    const revised = { ...check };
    if (valueOf(before?.enabled, parameters)) revised.enabled = before?.enabled;
    for (const end of ENDS) {
      const [given, value] = [before?.[end], check[end]];
      const parameter =
        typeof given === 'object' && parameters.find(({ name }) => name === given.parameter);
      if (!parameter || typeof value !== 'number') continue;
      // Two limits that shared it have parted.
      if (assigned.has(parameter) && parameter.value !== value) continue;
      if (!Number.isInteger(value)) parameter.type = 'float';
      parameter.value = value;
      assigned.add(parameter);
      revised[end] = given;
    }
    return revised;
  });
  // These were never on screen, so they cannot have been removed there.
  const disabled = carried.filter(
    (check) =>
      valueOf(check.enabled, parameters) === false && !fresh.some((other) => isSame(other, check)),
  );
  return { checks: [...checks, ...disabled], parameters };
}

const boundIn = (checks: readonly Check[]): string[] =>
  checks
    .flatMap(({ min, max, enabled }) => [min, max, enabled])
    .flatMap((given) => (typeof given === 'object' ? [given.parameter] : []));

/** Parameters that gave a check something, and no longer do. */
export function unboundBy(revised: readonly Check[], earlier: readonly Check[]): string[] {
  const bound = new Set(boundIn(revised));
  return [...new Set(boundIn(earlier))].filter((name) => !bound.has(name));
}

/** Gives every fixed limit a parameter, after those that there are. */
export function withLimitsAsParameters({ checks, parameters: earlier }: Checks): Checks {
  const parameters = [...earlier];
  const bound = checks.map((check) => {
    const copy = { ...check };
    for (const end of ENDS) {
      const value = check[end];
      if (typeof value !== 'number') continue;
      let name = `${check.roi} ${check.quantity} ${end}`;
      while (parameters.some((other) => other.name === name)) name += "'";
      parameters.push({ name, type: 'float', value });
      copy[end] = { parameter: name };
    }
    return copy;
  });
  return { checks: bound, parameters };
}

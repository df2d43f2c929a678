import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { rankDevices } from '../../core/cuda-devices.ts';

const device = (name, major, minor, multiprocessors, megahertz, gigabytes) => ({
  name,
  major,
  minor,
  multiprocessors,
  clockKhz: 1000 * megahertz,
  memoryBytes: gigabytes * 2 ** 30,
});

// In the order wanted. A newer architecture is not faster for that alone.
const DEVICES = [
  device('large, with more memory', 8, 6, 82, 1700, 48),
  device('large', 8, 6, 82, 1700, 24),
  device('more multiprocessors, of half the cores', 8, 0, 108, 1410, 40),
  device('old and large', 7, 5, 68, 1550, 11),
  device('new and small', 12, 0, 20, 1500, 8),
];
const TOO_OLD = device('too old', 7, 0, 400, 1500, 32);

test('the fastest comes first wherever it is listed, and one that is too old not at all', () => {
  return fc.assert(
    fc.property(fc.shuffledSubarray([...DEVICES, TOO_OLD]), (some) => {
      const ranked = rankDevices(some.map((one, index) => ({ ...one, index })));
      expect(ranked.map(({ name }) => name)).toEqual(
        DEVICES.filter((one) => some.includes(one)).map(({ name }) => name),
      );
    }),
  );
});

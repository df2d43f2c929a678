import { expect, test } from 'vitest';
import { findCompanions } from '../../core/companions.ts';

test.each([
  ['raw.png', ['calibration.xml', 'white.png', 'notes.xml'], 'calibration.xml', 'white.png'],
  ['A.TIF', ['Calibration.XML', 'WHITE.TIF'], 'Calibration.XML', 'WHITE.TIF'],
  [
    'cup_0000000012_Raw.png',
    ['cup_Calibration.xml', 'calibration.xml', 'cup_Gray.png', 'white.png'],
    'cup_Calibration.xml',
    'cup_Gray.png',
  ],
  ['cup_Raw.png', ['cup_RawWhite.png', 'cup_Gray.png', 'cup.xml'], 'cup.xml', 'cup_RawWhite.png'],
  [
    'cup_20171204_0000008378_Processed.png',
    ['cup_20171204_0000008378_Processed.xml', 'cup_Calibration.xml'],
    'cup_20171204_0000008378_Processed.xml',
    null,
  ],
  // Another recording's files are not this one's.
  ['cup_Raw.png', ['plate_Calibration.xml', 'plate_Gray.png'], null, null],
  // A processed frame is white-corrected already, and a white image needs no other.
  [
    'cup_0000000012_Processed.png',
    ['cup_Calibration.xml', 'cup_Gray.png'],
    'cup_Calibration.xml',
    null,
  ],
  ['white.png', ['calibration.xml', 'gray.png'], 'calibration.xml', null],
])('%s among %j', (frame, others, calibration, white) => {
  expect(findCompanions(frame, [frame, ...others])).toEqual({ calibration, white });
});

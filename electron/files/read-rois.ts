import { basename } from 'node:path';
import { LARGEST_ROI_FILE, parseRois } from '../../core/rois/roi-file.ts';
import type { RoiSet } from '../../core/rois/rois.ts';
import { decodeText, readWhole } from './read-whole.ts';

export const readRois = async (path: string): Promise<RoiSet> =>
  parseRois(decodeText(await readWhole(path, LARGEST_ROI_FILE)), basename(path));

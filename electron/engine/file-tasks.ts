// Work that blocks its thread for long: decoding, finding a grid, encoding.
import { circuitBoard } from '../../core/simulator/circuit-board.ts';
import { guessRawLayout } from '../files/sequences/raw-container.ts';
import { encodeDepthColours } from '../files/view-files.ts';
import { ON_THIS_THREAD } from './open-source.ts';
import { previewRaw } from './preview-raw.ts';
import { encodeView } from './render-files.ts';

export const fileTasks = {
  ...ON_THIS_THREAD,
  circuitBoard,
  encodeView,
  encodeDepthColours,
  guessRawLayout,
  previewRaw,
};
export type FileTasks = typeof fileTasks;

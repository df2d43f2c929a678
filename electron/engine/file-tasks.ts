// Work that blocks its thread for long: decoding, finding a grid, encoding.
import { encodeFloatTiff } from '../files/images/float-tiff.ts';
import { encodeDepthColours, encodePicture } from '../files/view-files.ts';
import { openSource } from './open-source.ts';

export const fileTasks = { openSource, encodePicture, encodeDepthColours, encodeFloatTiff };
export type FileTasks = typeof fileTasks;

// From a request to a frame with its calibration and white image, and what to tell the user.
import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { findCompanions } from '../../core/companions.ts';
import { LensletError, type Notice } from '../../core/error.ts';
import { type Frame, describeSize, sameSize } from '../../core/frame.ts';
import { parseCalibration } from '../../core/grid/calibration-xml.ts';
import { type Calibration, calibrationForGrid } from '../../core/grid/calibration.ts';
import { checkCalibration } from '../../core/grid/check-calibration.ts';
import { findGrid } from '../../core/grid/find-grid.ts';
import { fitLensTypes, withLensTypes } from '../../core/grid/lens-types.ts';
import { suspectedBayerOrders } from '../../core/mosaic.ts';
import { circuitBoard } from '../../core/simulator/circuit-board.ts';
import type { OpenRequest, SourceInfo } from '../../core/source.ts';
import { simulateFrame, simulateWhite, usualOptics } from '../cameras/simulator.ts';
import { readImage } from '../files/read-image.ts';
import { readText } from '../files/read-whole.ts';
import { type LightField, Pipeline } from './pipeline.ts';

export interface Source {
  info: SourceInfo;
  frame: Frame;
  white: Frame | null;
}

const info = (message: string): Notice => ({ level: 'info', message });
const warning = (message: string): Notice => ({ level: 'warning', message });

export function lightFieldOf({ info, frame, white }: Source): LightField {
  if (info.calibration) return { frame, white, calibration: info.calibration };
  throw new LensletError('no-lens-grid', {
    message: `${info.name} has no hexagonal lens grid: ${info.plainReason}.`,
    tip: "Choose a light-field camera's raw or processed frame, not a picture rendered from one.",
  });
}

async function openSample(): Promise<Source> {
  const optics = usualOptics({ width: 1920, height: 1440, layout: 'GBRG', bits: 8 });
  const [white, frame] = await Promise.all([
    simulateWhite(optics),
    simulateFrame(optics, circuitBoard(optics.format)),
  ]);
  const paths = { calibrationPath: null, whitePath: null };
  const origin = { name: 'Sample', request: { path: null }, gridFrom: 'simulator' } as const;
  return { frame, white, info: { ...origin, ...optics, ...paths, plainReason: null, notices: [] } };
}

async function readFrame(path: string, { bayer }: OpenRequest, notices: Notice[]): Promise<Frame> {
  const frame = await readImage(path);
  const { bits, layout } = frame.format;
  const name = basename(path);
  if (bits > 8 && bits < 16) notices.push(info(`${name} is read as ${bits}-bit data.`));
  if (bayer && layout === 'mono') return { ...frame, format: { ...frame.format, layout: bayer } };
  if (bayer) notices.push(warning(`${name} is in colour already, so the Bayer order is ignored.`));
  const orders = suspectedBayerOrders(frame);
  if (orders) {
    notices.push(
      warning(
        `${name} looks like a Bayer mosaic (${orders.join(' or ')}) but is read as mono. Choose its Bayer order to get colour.`,
      ),
    );
  }
  return frame;
}

async function readWhite(path: string, frame: Frame, frameName: string): Promise<Frame> {
  const white = await readImage(path);
  const refuse = (cause: string): LensletError =>
    new LensletError('white-mismatch', {
      message: `The white image ${basename(path)} ${cause}.`,
      tip: 'Choose a white image taken with this camera at this size, or do without one.',
    });
  if (!sameSize(white.format, frame.format)) {
    throw refuse(
      `is ${describeSize(white.format)} pixels, but ${frameName} is ${describeSize(frame.format)}`,
    );
  }
  if (!white.samples.some((value) => value > 15)) throw refuse('is black');
  return white;
}

async function companionPaths(
  path: string,
  request: OpenRequest,
): Promise<Pick<SourceInfo, 'calibrationPath' | 'whitePath'>> {
  // A folder may allow reading a file but not listing it.
  const found = findCompanions(basename(path), await readdir(dirname(path)).catch(() => []));
  const choose = (asked: string | null | undefined, name: string | null): string | null =>
    asked === undefined ? name && join(dirname(path), name) : asked;
  return {
    calibrationPath: choose(request.calibration, found.calibration),
    whitePath: choose(request.white, found.white),
  };
}

async function withTypesFromScene(field: LightField, notices: Notice[]): Promise<Calibration> {
  const pipeline = new Pipeline();
  try {
    const fit = fitLensTypes(await pipeline.sharpness(field, { range: null, quality: 'fast' }));
    if (fit) return withLensTypes(field.calibration, fit, field.frame.format);
  } finally {
    pipeline.dispose();
  }
  notices.push(info('The image does not show which lens type is sharp where, so all count alike.'));
  const everywhere = { min: 1, max: 100 };
  return { ...field.calibration, sharpRanges: [everywhere, everywhere, everywhere] };
}

async function openFile(path: string, request: OpenRequest): Promise<Source> {
  const name = basename(path);
  const notices: Notice[] = [];
  const frame = await readFrame(path, request, notices);
  const { format } = frame;
  const { calibrationPath, whitePath } = await companionPaths(path, request);
  const common = { name, request, format, notices };

  let search = findGrid(frame);
  // A frame may be too dark to show its lenses; a white image that the user names vouches for it.
  const namedWhite = request.white ? await readWhite(request.white, frame, name) : null;
  if (!search.grid && namedWhite) search = findGrid(namedWhite);
  if (!search.grid) {
    const nothing = { calibration: null, gridFrom: null, calibrationPath: null, whitePath: null };
    return { frame, white: null, info: { ...common, ...nothing, plainReason: search.reason } };
  }

  const white = namedWhite ?? (whitePath ? await readWhite(whitePath, frame, name) : null);
  let calibration = calibrationForGrid(search.grid);
  let gridFrom: SourceInfo['gridFrom'] = 'image';
  let typesKnown = false;
  if (calibrationPath) {
    const names = { calibration: basename(calibrationPath), frame: name };
    const stated = parseCalibration(await readText(calibrationPath), names.calibration, format);
    const checked = checkCalibration(stated, search.grid, format, names);
    notices.push(...checked.notices);
    calibration = checked.calibration;
    gridFrom = checked.fit === 'kept' ? 'file' : 'refined';
    typesKnown = checked.fit !== 'shifted';
  }
  if (!typesKnown) calibration = await withTypesFromScene({ frame, white, calibration }, notices);
  const paths = { calibrationPath, whitePath };
  return { frame, white, info: { ...common, ...paths, calibration, gridFrom, plainReason: null } };
}

/** Blocks its thread for a second or so; the engine calls it in a file task. */
export const openSource = (request: OpenRequest): Promise<Source> =>
  request.path === null ? openSample() : openFile(request.path, request);

// The options that several commands share, and how their values are read.
import { resolve } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseDecimal } from '../../core/decimal.ts';
import {
  type DepthRange,
  type DepthSettings,
  QUALITIES,
  type Quality,
  SEARCH_LIMITS,
} from '../../core/depth.ts';
import { BAYER_ORDERS, type BayerOrder } from '../../core/frame.ts';
import type { OpenRequest } from '../../core/source.ts';
import { BACKEND_CHOICES, type BackendChoice } from '../engine/backend.ts';

export interface InputOptions {
  calibration?: string | false;
  white?: string | false;
  bayer?: BayerOrder;
}

export interface PipelineOptions extends InputOptions {
  quality: Quality;
  backend: BackendChoice;
  depthRange?: DepthRange;
}

export const numberWithin =
  ({ min, max }: { min: number; max: number }) =>
  (text: string): number => {
    const value = parseDecimal(text);
    if (value >= min && value <= max) return value;
    throw new InvalidArgumentError(`Give a number from ${min} to ${max}.`);
  };

export const wholeNumberWithin =
  (min: number, max: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text)) return numberWithin({ min, max })(text);
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
  };

export function oneOf<Choice extends string>(choices: readonly Choice[]): (text: string) => Choice {
  return (text) => {
    const choice = choices.find((name) => name.toLowerCase() === text.trim().toLowerCase());
    if (choice) return choice;
    throw new InvalidArgumentError(`Choose from ${choices.join(', ')}.`);
  };
}

function parseDepthRange(text: string): DepthRange {
  const [min, max, ...rest] = text.split(':').map(numberWithin(SEARCH_LIMITS));
  if (min < max && rest.length === 0) return { min, max };
  throw new InvalidArgumentError('Give MIN:MAX with the smaller first, such as 2.5:9.');
}

export const withInputOptions = (command: Command): Command =>
  command
    .option('--calibration <xml>', "the vendor's calibration (default: found beside the frame)")
    .option('--no-calibration', 'find the lens grid from the frame')
    .option('--white <image>', 'a white image (default: found beside the frame)')
    .option('--no-white', 'use no white image')
    .option(
      '--bayer <order>',
      `the frame is a mosaic: ${BAYER_ORDERS.join(', ')}`,
      oneOf(BAYER_ORDERS),
    );

export const withPipelineOptions = (command: Command): Command =>
  withInputOptions(command)
    .addOption(
      new Option('--quality <level>', 'speed against accuracy').choices(QUALITIES).default('best'),
    )
    .addOption(
      new Option('--backend <name>', 'what computes').choices(BACKEND_CHOICES).default('auto'),
    )
    .option(
      '--depth-range <min:max>',
      'virtual depths to search (default: found from the frame)',
      parseDepthRange,
    );

export function toOpenRequest(
  input: string,
  { calibration, white, bayer }: InputOptions,
): OpenRequest {
  const toPath = (value?: string | false): string | null | undefined =>
    value === false ? null : value === undefined ? undefined : resolve(value);
  return { path: resolve(input), calibration: toPath(calibration), white: toPath(white), bayer };
}

export const toDepthSettings = ({ depthRange, quality }: PipelineOptions): DepthSettings => ({
  range: depthRange ?? null,
  quality,
});

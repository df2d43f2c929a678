import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { isCalibrationName } from '../../core/companions.ts';
import { LensletError } from '../../core/error.ts';
import { formatCalibration } from '../../core/grid/calibration-xml.ts';
import { writeWhole } from '../files/write-whole.ts';
import { gridRows } from './info.ts';
import { openOneFrame } from './open-input.ts';
import { type InputOptions, withInputOptions } from './options.ts';
import { printTable } from './report.ts';

async function run(image: string, options: InputOptions & { out: string }): Promise<void> {
  if (existsSync(options.out) && !isCalibrationName(options.out)) {
    throw new LensletError('cannot-write', {
      message: `${options.out} exists, and is not an XML file.`,
      tip: 'Name an XML file with --out.',
    });
  }
  // An XML that happens to lie beside the image is what this command replaces, so it is not read.
  const { calibration, frame } = await openOneFrame(image, {
    ...options,
    calibration: options.calibration ?? false,
  });
  await writeWhole({ path: options.out, content: formatCalibration(calibration, frame.format) });
  printTable([...gridRows(calibration), ['Written to', options.out]]);
}

export function addCalibrate(program: Command): void {
  const command = program
    .command('calibrate')
    .description('find the lens grid of a white image or a frame')
    .argument('<image>', 'a white image or a light-field frame')
    .requiredOption('--out <xml>', "the calibration to write, in the vendor's format");
  withInputOptions(command).action(run);
}

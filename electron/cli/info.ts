import type { Command } from 'commander';
import { describeSize, pixelFormatName } from '../../core/frame.ts';
import type { Calibration } from '../../core/grid/calibration.ts';
import { openInput } from './open-input.ts';
import { type InputOptions, withInputOptions } from './options.ts';
import { print, printTable } from './report.ts';

export function gridRows({ grid, sharpRanges }: Calibration): [string, string][] {
  return [
    ['Pitch', `${grid.pitch.toFixed(4)} px`],
    ['Origin', `${grid.origin.x.toFixed(3)}, ${grid.origin.y.toFixed(3)} px`],
    ['Rotation', `${((grid.rotation * 180) / Math.PI).toFixed(4)}°`],
    ...sharpRanges.map(({ min, max }, type): [string, string] => [
      `Lens type ${type}`,
      `sharp at v = ${Number(min.toFixed(2))} to ${Number(max.toFixed(2))}`,
    ]),
  ];
}

async function run(input: string, options: InputOptions & { json?: boolean }): Promise<void> {
  const { info } = await openInput(input, options);
  const { format, calibration } = info;
  if (!options.json) {
    printTable([
      ['Size', `${describeSize(format)} px`],
      ['Pixel format', pixelFormatName(format)],
      ...(calibration
        ? gridRows(calibration)
        : [['Lens grid', `none: ${info.plainReason}`] as [string, string]]),
    ]);
    return;
  }
  const grid = calibration && {
    pitch: calibration.grid.pitch,
    origin: [calibration.grid.origin.x, calibration.grid.origin.y],
    rotation: calibration.grid.rotation,
    border: calibration.border,
    sharpRanges: calibration.sharpRanges.map(({ min, max }) => [min, max]),
    from: info.gridFrom,
  };
  const result = {
    frames: 1,
    width: format.width,
    height: format.height,
    pixelFormat: pixelFormatName(format),
    grid,
    noGridReason: info.plainReason,
    calibration: info.calibrationPath,
    white: info.whitePath,
    warnings: info.notices.filter(({ level }) => level === 'warning').map(({ message }) => message),
  };
  print(JSON.stringify(result, null, 2));
}

export function addInfo(program: Command): void {
  const command = program
    .command('info')
    .description("print a frame's format and lens grid")
    .argument('<input>', 'an image')
    .option('--json', 'print JSON');
  withInputOptions(command).action(run);
}

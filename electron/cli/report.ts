// Results go to standard output, and everything else to standard error.
import type { Problem } from '../../core/error.ts';
import type { SourceInfo } from '../../core/source.ts';

export const print = (line: string): void => void process.stdout.write(`${line}\n`);
export const tell = (line: string): void => void process.stderr.write(`${line}\n`);

export function printTable(rows: [label: string, value: string][]): void {
  const width = Math.max(...rows.map(([label]) => label.length));
  for (const [label, value] of rows) print(`${label.padEnd(width)}  ${value}`);
}

const FLAGS: Partial<Record<Problem['code'], string>> = {
  'bad-calibration': ' (--calibration XML, or --no-calibration)',
  'calibration-mismatch': ' (--calibration XML, or --no-calibration)',
  'white-mismatch': ' (--white IMAGE, or --no-white)',
};

export function tellProblem({ code, message, tip }: Problem): void {
  tell(`error: ${message}\n${tip}${FLAGS[code] ?? ''}`);
}

export function tellSource({ calibration, calibrationPath, whitePath, notices }: SourceInfo): void {
  if (calibration) {
    const found = `none; found a lens grid of ${calibration.grid.pitch.toFixed(3)} px pitch in the image`;
    tell(`Calibration: ${calibrationPath ?? found}`);
    tell(`White image: ${whitePath ?? 'none'}`);
  }
  for (const { level, message } of notices)
    tell(level === 'warning' ? `warning: ${message}` : message);
}

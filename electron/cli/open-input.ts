import { type Source, openSource } from '../engine/open-source.ts';
import { type InputOptions, toOpenRequest } from './options.ts';
import { tellSource } from './report.ts';

/** Opens a command's input, and says which calibration and white image were taken. */
export async function openInput(input: string, options: InputOptions): Promise<Source> {
  const source = await openSource(toOpenRequest(input, options));
  tellSource(source.info);
  return source;
}

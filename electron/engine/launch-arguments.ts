// What the app opens first, as arguments of its process.
import { resolve } from 'node:path';
import { openRequestSchema } from '../../core/request-schemas.ts';
import type { OpenRequest } from '../../core/source.ts';

const REQUEST = '--open=';

export const toLaunchArguments = (request: OpenRequest): string[] => [
  REQUEST + JSON.stringify(request),
];

/** `args` is what follows the app's own path. A bare path comes from a shell or a file manager. */
export function fromLaunchArguments(args: string[]): OpenRequest {
  const request = args.find((arg) => arg.startsWith(REQUEST));
  if (request) return openRequestSchema.parse(JSON.parse(request.slice(REQUEST.length)));
  const path = args.find((arg) => !arg.startsWith('-'));
  return { path: path === undefined ? null : resolve(path) };
}

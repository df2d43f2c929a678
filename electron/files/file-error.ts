import { LensletError, messageOf } from '../../core/error.ts';

const DENIED: [string, string] = [
  'access is denied',
  'Check its permissions, or choose another place.',
];
const FULL: [string, string] = ['the disk is full', 'Free some space, or choose another disk.'];
const IN_THE_WAY: [string, string] = [
  'a part of that path is a file, not a folder',
  'Choose another path.',
];
const LEGACY_NAME: [string, string] = [
  'its name is in a legacy code page, not UTF-8',
  'Rename it, or the folder that it is in.',
];
const CAUSES: Record<string, [cause: string, tip: string] | undefined> = {
  ENOENT: ['it does not exist', 'Check the name and the folder.'],
  EISDIR: ['it is a folder', 'Name a file instead.'],
  ENOTDIR: IN_THE_WAY,
  EEXIST: IN_THE_WAY,
  EACCES: DENIED,
  EPERM: DENIED,
  EROFS: ['its disk is read-only', 'Choose another place.'],
  ENOSPC: FULL,
  EDQUOT: FULL,
  ENAMETOOLONG: ['its name is too long', 'Choose a shorter name or path.'],
  ELOOP: ['it is a link that leads back to itself', 'Name the file itself.'],
  EFBIG: ['it would be larger than this disk allows a file to be', 'Choose another disk.'],
};

export const errorCode = (error: unknown): string =>
  error instanceof Error && 'code' in error ? String(error.code) : '';

/** The operating system's error, in words that name the file, the cause and the remedy. */
export function fileError(action: 'read' | 'write', path: string, error: unknown): LensletError {
  if (error instanceof LensletError) return error;
  // Node cannot name such a file, so to it the file does not exist.
  const isMisnamed = errorCode(error) === 'ENOENT' && path.includes('\ufffd');
  const [cause, tip] = (isMisnamed ? LEGACY_NAME : CAUSES[errorCode(error)]) ?? [
    messageOf(error),
    'Check the disk, and try again.',
  ];
  return new LensletError(`cannot-${action}`, {
    message: `Cannot ${action} ${path}: ${cause}.`,
    tip,
  });
}

// Paths are the engine's, which may run on another system than this page.
const lastSeparator = (path: string): number =>
  Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\'));

export const fileNameOf = (path: string): string => path.slice(lastSeparator(path) + 1);

export const folderOf = (path: string): string => path.slice(0, lastSeparator(path) + 1);

export const withoutEnding = (path: string): string => path.replace(/\.[^./\\]*$/, '');

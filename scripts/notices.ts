// The licences of the packages that the bundles hold. Tools for this list a package's declared
// dependencies, but Lenslet's are devDependencies, and only the bundlers know which of them ship.
import { readFileSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';

interface Manifest {
  name: string;
  version: string;
  license?: string;
}

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;

function noticeOf(folder: string): string {
  const manifest = readFileSync(join(folder, 'package.json'), 'utf8');
  const { name, version, license = 'see below' } = JSON.parse(manifest) as Manifest;
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name))
    .map((entry) => readFileSync(join(folder, entry.name), 'utf8').trim());
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}

export function noticesFor(bundledFiles: string[]): string {
  const folders = bundledFiles.flatMap((file) => {
    const folder = PACKAGE_FOLDER.exec(file.replaceAll('\\', '/'))?.[0];
    return folder ? [resolve(folder)] : [];
  });
  const notices = new Set([...new Set(folders)].map(noticeOf).sort());
  return `${['Lenslet includes these packages.', ...notices].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}

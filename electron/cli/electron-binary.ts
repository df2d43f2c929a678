import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

export type Availability = { path: string; missing?: undefined } | { path: null; missing: string };

const DOWNLOAD_TIMEOUT_MS = 5 * 60_000;

const BINARIES: Partial<Record<NodeJS.Platform, string>> = {
  win32: 'electron.exe',
  darwin: 'Electron.app/Contents/MacOS/Electron',
};

function packageFolder(): string | null {
  try {
    return dirname(createRequire(import.meta.url).resolve('electron/package.json'));
  } catch {
    return null;
  }
}

function installedBinary(folder: string | null): string | null {
  const name = BINARIES[process.platform] ?? 'electron';
  const dist = process.env.ELECTRON_OVERRIDE_DIST_PATH || (folder && join(folder, 'dist'));
  return dist && existsSync(join(dist, name)) ? join(dist, name) : null;
}

export const hasDisplay = (): boolean =>
  process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

/** Electron's package holds no binary; it is downloaded when first needed. */
export function findElectron(beforeDownload?: () => void): Availability {
  const folder = packageFolder();
  if (folder && beforeDownload && !installedBinary(folder)) {
    beforeDownload();
    spawnSync(process.execPath, [join(folder, 'install.js')], {
      stdio: 'ignore',
      timeout: DOWNLOAD_TIMEOUT_MS,
    });
  }
  const path = installedBinary(folder);
  if (path) return { path };
  const missing = folder
    ? "Electron's binary is not downloaded (`npx install-electron` fetches it)"
    : 'Electron is not installed (`npm install electron` fetches it; add -g if Lenslet is global)';
  return { path: null, missing };
}

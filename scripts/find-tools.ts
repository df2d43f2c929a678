// The system's programs that the checks use.
import which from 'which';

const firstOnPath = (...names: string[]): string | undefined =>
  names.map((name) => which.sync(name, { nothrow: true })).find((path) => path !== null);

/** The headless shell comes first: it starts faster, and has no services that go online. */
export const findChromium = (): string | undefined =>
  process.env.LENSLET_CHROMIUM ??
  firstOnPath('chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome');

/** Versions break some lines differently, so the one that CI installs comes first. */
export const findClangFormat = (): string | undefined =>
  firstOnPath('clang-format-22', 'clang-format');

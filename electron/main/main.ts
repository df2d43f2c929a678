import { join, resolve } from 'node:path';
import { type BrowserWindow, app, dialog, ipcMain, nativeTheme } from 'electron';
import { type FileKind, IPC } from '../../core/desktop-bridge.ts';
import { toProblem } from '../../core/error.ts';
import type { EngineState } from '../../core/engine-state.ts';
import { fromLaunchArguments } from '../engine/launch-arguments.ts';
import { chooseFile, chooseSavePath } from './dialogs.ts';
import { EngineThread } from './engine-thread.ts';
import { type MenuHandlers, setMenu } from './menu.ts';
import { createWindow } from './window.ts';

// Without a GPU, as on a remote desktop, WebGL must fall back to software.
app.commandLine.appendSwitch('enable-unsafe-swiftshader');
if (process.env.LENSLET_CONFIG_DIR)
  app.setPath('userData', join(process.env.LENSLET_CONFIG_DIR, 'window'));

function ownArguments(): string[] {
  const args = process.argv.slice(1);
  // Run from a checkout, the app's own folder is among them.
  return args.slice(args.findIndex((arg) => resolve(arg) === resolve(app.getAppPath())) + 1);
}

let window: BrowserWindow | undefined;
let state: EngineState | undefined;

const toPage = (channel: string, message: unknown): void => {
  if (window && !window.isDestroyed()) window.webContents.send(channel, message);
};

const menuHandlers: MenuHandlers = {
  act: (action) => toPage(IPC.menu, action),
  open: (request) => engine.post({ type: 'open', request }),
};

function follow(next: EngineState): void {
  if (JSON.stringify(next.recent) !== JSON.stringify(state?.recent))
    setMenu(next.recent, menuHandlers);
  if (next.theme !== state?.theme) nativeTheme.themeSource = next.theme;
  state = next;
}

// Before the window, so that the first frame is read while that comes up.
const engine = new EngineThread(fromLaunchArguments(ownArguments()), {
  onMessage(message) {
    if (message.type === 'state') follow(message.state);
    toPage(IPC.message, message);
  },
  onFailure(error) {
    const { message, tip } = toProblem(error);
    dialog.showErrorBox('Lenslet has to close', `${message}\n\n${tip}`);
    app.exit(1);
  },
});

ipcMain.on(IPC.connect, () => engine.post({ type: 'connect' }));
ipcMain.on(IPC.request, (_, request: unknown) => engine.post({ type: 'request', request }));
ipcMain.handle(
  IPC.chooseFile,
  (_, kind: FileKind) => window && chooseFile(window, kind, state?.recent.at(0)?.path),
);
ipcMain.handle(
  IPC.chooseSavePath,
  (_, name: string) => window && chooseSavePath(window, name, state?.source?.request.path),
);

app.on('open-file', (event, path) => {
  event.preventDefault();
  menuHandlers.open({ path });
});
app.on('window-all-closed', () => app.quit());
app.once('will-quit', (event) => {
  event.preventDefault();
  void engine.stop().then(() => app.quit());
});

void app.whenReady().then(() => {
  setMenu([], menuHandlers);
  window = createWindow();
});

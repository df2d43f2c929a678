import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Station } from '../../electron/inspection/station.ts';
import { installPath } from '../../electron/install-path.ts';
import { startOpcUa } from '../../electron/remote/opcua/start-opcua.ts';
import { newFolder } from '../support/folders.ts';

/** With the sample recipe, and copies of it under the given ids. */
export function newStation(...ids) {
  const folder = newFolder();
  const recipes = join(folder, 'recipes');
  mkdirSync(recipes);
  const sample = JSON.parse(readFileSync(installPath('assets/recipes/sample.json'), 'utf8'));
  for (const id of ['sample', ...ids])
    writeFileSync(join(recipes, `${id}.json`), JSON.stringify({ ...sample, id, keepFailed: 0 }));
  return new Station({ recipes, results: join(folder, 'results') });
}

export const serve = (station, options = {}) =>
  startOpcUa(
    station,
    {
      port: 0,
      host: '127.0.0.1',
      user: null,
      folder: join(process.env.LENSLET_TEST_FOLDER, 'server'),
      ...options,
    },
    (error) => {
      throw error;
    },
  );

/** Resolves with the station's next events of that type. */
export const nextEvents = (station, type, count = 1) =>
  new Promise((resolve) => {
    const events = [];
    const end = station.onEvent((event) => {
      if (event.type !== type || events.push(event) < count) return;
      end();
      resolve(events);
    });
  });

import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** In the block of `blockScene`, with the wall as its reference. */
export const BLOCK_ROIS = [
  { name: 'wall', type: 'box', x: 30, y: 30, width: 580, height: 50 },
  { name: 'block', type: 'box', x: 230, y: 180, width: 180, height: 120, reference: 'wall' },
];

/** It passes a block at v = 6. */
export const recipeOf = (fields = {}) => ({
  version: 1,
  id: 'block',
  source: { path: 'rising.rays' },
  pipeline: { quality: 'fast' },
  rois: BLOCK_ROIS,
  checks: [{ roi: 'block', quantity: 'height', min: { parameter: 'least' }, max: 3.4 }],
  parameters: [
    { name: 'least', type: 'float', value: 2.6 },
    { name: 'batch', type: 'string', value: 'none' },
  ],
  ...fields,
});

/** On a small simulated camera. Every part passes. */
export const cameraRecipe = (settings = {}, fields = {}) =>
  recipeOf({
    id: 'live',
    source: {
      camera: 'sim',
      features: { SensorWidth: 320, SensorHeight: 240 },
      settings: { frameRate: 200, ...settings },
    },
    rois: [{ name: 'all', type: 'box', x: 60, y: 60, width: 200, height: 120 }],
    checks: [{ roi: 'all', quantity: 'intensityMean', min: 0 }],
    ...fields,
  });

export function saveRecipe(folder, recipe) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, `${recipe.id}.json`), JSON.stringify(recipe));
  return join(folder, `${recipe.id}.json`);
}

/** Collects a station's events. `run` submits an action, and waits for its event of a type. */
export function watch(station) {
  const events = [];
  station.onEvent((event) => events.push(event));
  const next = (matches) =>
    new Promise((resolve) => {
      const unsubscribe = station.onEvent(
        (event) => matches(event) && (unsubscribe(), resolve(event)),
      );
    });
  const run = (action, type) => {
    const { actionId } = station.submit(typeof action === 'string' ? { name: action } : action);
    return next(
      (event) => event.cause?.actionId === actionId && [event.type, event.to].includes(type),
    );
  };
  const results = () => events.flatMap(({ result }) => result ?? []);
  return { events, next, run, results };
}

// Gives a camera a recipe's settings and optics.
import { basename } from 'node:path';
import { toProblem } from '../../core/error.ts';
import { parseCalibration } from '../../core/grid/calibration-xml.ts';
import { recipeError } from '../../core/inspection/recipe-file.ts';
import type { Recipe } from '../../core/inspection/recipe.ts';
import { applySettings } from '../cameras/apply-settings.ts';
import type { Camera } from '../cameras/camera.ts';
import { recallOptics } from '../cameras/remembered-optics.ts';
import { readWhite } from '../engine/resolve-optics.ts';
import { readImageAside } from '../engine/run-file-task.ts';
import { readText } from '../files/read-whole.ts';

/** A failure names the recipe's field. */
export const forField = <Result>(
  { id }: Recipe,
  field: string,
  work: Promise<Result>,
): Promise<Result> =>
  work.catch((error: unknown) => {
    const { message, tip } = toProblem(error);
    throw recipeError(id, `"${field}": ${message.replace(/\.$/, '')}`, tip);
  });

/** Gives the function that undoes what the recipe will change of the camera's features and settings. */
export async function snapshotOf(camera: Camera, { source }: Recipe): Promise<() => Promise<void>> {
  const { settings } = camera;
  const names = Object.keys(source.features ?? {});
  const features = names.length > 0 ? await camera.features() : [];
  return async () => {
    for (const name of names.reverse()) {
      const value = features.find((feature) => feature.name === name)?.value;
      if (value && value !== source.features?.[name]) await camera.setFeature(name, value);
    }
    await applySettings(camera, settings);
  };
}

export async function setUpCamera(camera: Camera, recipe: Recipe): Promise<void> {
  const { source, calibration, white } = recipe;
  for (const [name, value] of Object.entries(source.features ?? {}))
    await forField(recipe, `source.features.${name}`, camera.setFeature(name, value));
  await forField(recipe, 'source.settings', applySettings(camera, source.settings ?? {}));
  await camera.setBayerOrder(source.bayer);

  const needsOwn = calibration === undefined || white === undefined;
  const remembered = needsOwn ? await recallOptics(camera, readImageAside) : null;
  camera.setOptics(remembered?.optics ?? null, remembered?.readout);
  const { format, optics, name } = camera;
  const readCalibration = async (path: string): Promise<typeof optics.calibration> =>
    parseCalibration(await readText(path), basename(path), format).calibration;
  camera.setOptics({
    calibration: calibration
      ? await forField(recipe, 'calibration', readCalibration(calibration))
      : calibration === null
        ? null
        : optics.calibration,
    white: white
      ? await forField(recipe, 'white', readWhite(white, format, name, readImageAside))
      : white === null
        ? null
        : optics.white,
  });
}

// Gives a camera a recipe's settings and optics.
import { toProblem } from '../../core/error.ts';
import { recipeError } from '../../core/inspection/recipe-file.ts';
import type { Recipe } from '../../core/inspection/recipe.ts';
import { applySettings } from '../cameras/apply-settings.ts';
import type { Camera } from '../cameras/camera.ts';
import { chooseOptics } from '../cameras/choose-optics.ts';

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
  const { source } = recipe;
  for (const [name, value] of Object.entries(source.features ?? {}))
    await forField(recipe, `source.features.${name}`, camera.setFeature(name, value));
  await forField(recipe, 'source.settings', applySettings(camera, source.settings ?? {}));
  await camera.setBayerOrder(source.bayer);
  await chooseOptics(camera, recipe, (field, reading) => forField(recipe, field, reading));
}

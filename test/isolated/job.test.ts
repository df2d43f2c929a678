import { expect, test } from 'vitest';
import { Station } from '../../electron/library/index.ts';
import { FAKE_ADDRESS, startFakeCamera } from '../support/fake-camera.ts';
import { newFolder } from '../support/folders.ts';
import { cameraRecipe, saveRecipe, watch } from '../support/jobs.ts';

test('losing the camera leads to Error, and Reset recovers', async () => {
  const folder = newFolder();
  saveRecipe(
    folder,
    cameraRecipe({}, { source: { camera: FAKE_ADDRESS, settings: { frameRate: 50 } } }),
  );
  await using fake = await startFakeCamera();
  await using station = new Station({ recipes: folder, results: folder, defaultRecipe: 'live' });
  const job = watch(station);
  expect((await job.run('StartContinuous', 'ResultReady')).result.verdict).toBe('pass');
  await fake.kill();
  await job.next(({ to }) => to === 'Error');
  expect(job.events.find(({ fatal }) => fatal).problem.code).toBe('camera-lost');

  await using _ = await startFakeCamera();
  for (const name of ['Reset', 'SelectModeAutomatic']) station.submit({ name });
  station.submit({ name: 'PrepareRecipe', recipeId: 'live' });
  expect((await job.run('StartSingleJob', 'ResultReady')).result.verdict).toBe('pass');
  await station.close();
});

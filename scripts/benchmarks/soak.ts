// The real app, kept busy for a long time: live view, ROIs, recording, replay, jobs and camera restarts.
import { rm } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright';
import { lostFrames } from '../../core/camera.ts';
import type { EngineState } from '../../core/engine-state.ts';
import { openRays } from '../../electron/files/sequences/rays-reader.ts';
import { type Figure, median } from './figure.ts';
import { type Probe, call, withProbe } from './probe.ts';
import { type Usage, totalUsage } from './processes.ts';

declare const probe: Probe;

const MINUTES = Number(process.env.LENSLET_SOAK_MINUTES ?? 20);
const RECORDED_FRAMES = 50;

interface Faults {
  /** Readings of the counters that do not add up. */
  counters: number;
  /** Recordings whose frames, ids and missing count disagree. */
  recordings: number;
  problems: number;
}

async function until(
  page: Page,
  isSo: (state: EngineState) => unknown,
  faults: Faults,
): Promise<EngineState> {
  for (const end = Date.now() + 120_000; Date.now() < end; await sleep(100)) {
    const state = await page.evaluate(() => probe.state);
    const counters = state.traffic?.counters;
    if (
      counters &&
      counters.acquired !== counters.delivered + counters.pending + lostFrames(counters)
    )
      faults.counters++;
    if (state.problem) {
      faults.problems++;
      console.error(state.problem.message);
      await call(page, 'dismissProblem', {});
    }
    if (isSo(state)) return state;
  }
  throw new Error(`the app never came to ${isSo.toString()}`);
}

async function record(page: Page, faults: Faults): Promise<string> {
  await call(page, 'dismissRecording', {});
  await call(page, 'startRecording', {});
  const { recording } = await until(
    page,
    (state) => state.recording?.status === 'finished',
    faults,
  );
  const { path = '', missing = 0 } = recording ?? {};
  const sequence = await openRays(path);
  const [first, last] = await Promise.all(
    [0, sequence.frameCount - 1].map((i) => sequence.read(i)),
  );
  const gaps = last.info.frameId - first.info.frameId + 1 - sequence.frameCount;
  if (sequence.frameCount !== RECORDED_FRAMES || gaps > missing) faults.recordings++;
  await sequence.close();
  return path;
}

async function round(page: Page, faults: Faults): Promise<void> {
  const press = async (...keys: string[]): Promise<void> => {
    for (const key of keys) {
      await page.getByRole('application').first().press(key);
      await sleep(400);
    }
  };
  await call(page, 'open', { path: null });
  await until(page, ({ traffic }) => (traffic?.counters.delivered ?? 0) > 10, faults);
  await press('b', 'Enter', 'c', 'Enter', 'ArrowLeft', '1', '2', '5', '4', '3');
  const path = await record(page, faults);
  await press('Control+a', 'Delete', ' ', ' ');
  for (const pixelFormat of ['BayerGB12p', 'BayerGB8'])
    await call(page, 'configureCamera', { id: 'sim', change: { pixelFormat } });

  await call(page, 'submitAction', { name: 'PrepareRecipe', recipeId: 'sample' });
  await call(page, 'submitAction', { name: 'StartContinuous' });
  await until(
    page,
    ({ inspection: { state, tally } }) => state === 'ContinuousExecution' && tally.pass > 15,
    faults,
  );
  for (const name of ['Reset', 'SelectModeAutomatic'] as const)
    await call(page, 'submitAction', { name });
  await until(page, ({ inspection, activity }) => !inspection.prepared && !activity, faults);
  await sleep(1000);

  await call(page, 'open', { path });
  await call(page, 'closeCamera', { id: 'sim' });
  await call(page, 'setPlayback', { playing: true, loop: false });
  await until(
    page,
    ({ playback, moving, activity }) => !playback?.playing && !moving && !activity,
    faults,
  );
  await Promise.all([path, `${path}.rois.json`].map((file) => rm(file, { force: true })));
}

export const soak = (folder: string): Promise<Figure[]> =>
  withProbe(folder, [], async (page, electron) => {
    const faults = { counters: 0, recordings: 0, problems: 0 };
    const plan = {
      folder,
      until: 'frames',
      frames: RECORDED_FRAMES,
      seconds: 1,
      secondsBefore: 0,
    } as const;
    await call(page, 'setRecordingPlan', plan);
    const samples: Usage[] = [];
    for (const end = Date.now() + 60_000 * MINUTES; Date.now() < end;) {
      await round(page, faults);
      const usage = totalUsage(
        await electron.evaluate(({ app }) => app.getAppMetrics().map(({ pid }) => pid)),
      );
      console.error(
        `  round ${samples.push(usage)}: ${Math.round(usage.memoryMb)} MB, ${usage.handles} handles, ${usage.threads} threads`,
      );
    }
    // The first quarter fills caches and pools. Garbage makes single samples jump, so medians count.
    const quarter = Math.max(samples.length >> 2, 1);
    const [early, late] = [samples.slice(quarter, 2 * quarter), samples.slice(-quarter)];
    const of = (part: Usage[], key: keyof Usage): number => median(part.map((usage) => usage[key]));
    const growth = (key: keyof Usage): number => of(late, key) - of(early, key);
    return [
      { name: `rounds in ${MINUTES} minutes`, value: samples.length, unit: '' },
      { name: 'memory of all processes', value: of(late, 'memoryMb'), unit: 'MB' },
      {
        name: 'growth of memory',
        value: (100 * growth('memoryMb')) / of(early, 'memoryMb'),
        unit: '%',
        atMost: 5,
      },
      { name: 'growth of handles', value: growth('handles'), unit: '', atMost: 2 },
      { name: 'growth of threads', value: growth('threads'), unit: '', atMost: 2 },
      { name: 'counters that did not add up', value: faults.counters, unit: '', atMost: 0 },
      { name: 'recordings that did not', value: faults.recordings, unit: '', atMost: 0 },
      { name: 'errors shown', value: faults.problems, unit: '', atMost: 0 },
    ];
  });

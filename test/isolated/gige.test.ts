import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { lostFrames } from '../../core/camera.ts';
import { Recording, listCameras, openCamera } from '../../electron/library/index.ts';
import { lenslet } from '../support/cli.ts';
import { FAKE_ADDRESS, startFakeCamera } from '../support/fake-camera.ts';
import { newFolder } from '../support/folders.ts';
import { addsUp, idsOf, readAll, until } from '../support/sequences.ts';

const newPath = () => join(newFolder(), 'take.rays');
const REGION = { left: 0, top: 0, width: 128, height: 96 };

async function openFake(settings = {}) {
  const camera = await openCamera(FAKE_ADDRESS, { buffers: 600 });
  await camera.configure({ region: REGION, frameRate: 100, ...settings });
  return camera;
}

test('the network is scanned only when asked, as often as asked', async () => {
  await using _ = await startFakeCamera();
  const real = async (scanNetwork) =>
    (await listCameras({ scanNetwork })).cameras.filter(
      ({ transport }) => transport !== 'simulated',
    );
  const listing = [{ id: FAKE_ADDRESS, name: 'Aravis Fake GV01', transport: 'GigE Vision' }];
  expect([await real(false), await real(true), await real(false), await real(true)]).toEqual([
    [],
    listing,
    [],
    listing,
  ]);
  expect((await lenslet('cameras', '--scan')).stdout).toMatch(
    /^sim .*\n.*\n127\.0\.0\.1 +Aravis Fake/,
  );
});

test('500 frames are read back as they arrived', async () => {
  await using _ = await startFakeCamera();
  await using camera = await openFake({ exposureUs: 3000, frameRate: 300 });
  const arrived = [];
  camera.onFrame((frame) => arrived.push([frame.info, crc32(frame.copy().bytes)]));
  const recording = await Recording.start(camera, newPath(), { frames: 500 });
  await camera.start();
  const frames = await readAll((await recording.finished).path);
  expect(frames.map(({ info, bytes }) => [info, crc32(bytes)])).toEqual(arrived.slice(0, 500));
  expect(new Set(arrived.map(([, sum]) => sum)).size).toBeGreaterThan(100);
  expect(frames[0].info).toMatchObject({ exposureUs: 3000, tickHz: 1e9 });
  expect(frames[499].info.deviceTicks).toBeGreaterThan(frames[0].info.deviceTicks);
});

test('a software trigger gives one frame each, also after the frame rate is set', async () => {
  await using _ = await startFakeCamera();
  await using camera = await openFake({ trigger: 'software' });
  await camera.configure({ frameRate: 50 });
  await camera.start();
  for (const id of [1, 2, 3]) {
    await camera.trigger();
    expect((await camera.nextFrame()).info.frameId).toBe(id);
  }
  await camera.configure({ trigger: 'external' });
  expect([camera.settings.trigger, camera.counters.acquired]).toEqual(['external', 3]);
  await camera.configure({ trigger: 'free' });
  await until(() => camera.counters.pending > 5);
});

test('a restart and a change of format go on with the same handle', async () => {
  await using _ = await startFakeCamera();
  await using camera = await openFake();
  const frames = [];
  camera.onFrame((frame) => frames.push(frame.copy()));
  const flows = (bytes, from = frames.length) =>
    until(() => frames.slice(from).filter((frame) => frame.bytes.length === bytes).length > 3);
  for (let i = 0; i < 3; i++) {
    await camera.stop();
    await camera.start();
    await flows(128 * 96);
  }
  await camera.configure({
    pixelFormat: 'Mono16',
    region: { left: 16, top: 8, width: 200, height: 100 },
  });
  await flows(200 * 100 * 2);
  await camera.setFeature('Width', 64);
  await flows(64 * 100 * 2);
  expect(camera.format).toMatchObject({ width: 64, pixelFormat: 'Mono16' });
  expect(idsOf(frames)).toEqual([...new Set(idsOf(frames))].sort((a, b) => a - b));
  expect(addsUp(camera.counters)).toBe(true);
});

test('features are listed in their tree, set, and refused with the reason', async () => {
  await using _ = await startFakeCamera();
  await using camera = await openFake({ gainDb: 2, binning: 2 });
  await camera.setFeature('TestRegister', 77);
  const features = Object.fromEntries(
    (await camera.features()).map((feature) => [feature.name, feature]),
  );
  expect(features).toMatchObject({
    TestRegister: { value: '77', path: ['Debug'], writable: true },
    SensorWidth: { type: 'integer', writable: false },
    PixelFormat: { type: 'enumeration', choices: expect.arrayContaining(['Mono8']) },
    TriggerSoftware: { type: 'command' },
  });
  expect(camera.settings).toMatchObject({ gainDb: 2, binning: 2 });
  await expect(camera.setFeature('Width', 99999)).rejects.toThrow(/could not set Width/);
  await expect(camera.setFeature('TestRegister')).rejects.toThrow(/it needs a value/);
  await expect(camera.setFeature('PixelFormat', 'Sepia')).rejects.toThrow(
    /could not set PixelFormat/,
  );
});

test('lost packets are counted, starve no buffer, and leave gaps in the ids', async () => {
  await using _ = await startFakeCamera('-r', '20');
  await using camera = await openFake();
  camera.bufferCount = 30;
  const recording = await Recording.start(camera, newPath(), { frames: 150 });
  await camera.start();
  const { path, missing } = await recording.finished;
  await camera.stop();
  const ids = idsOf(await readAll(path));
  expect(camera.counters.incomplete).toBeGreaterThan(5);
  expect(addsUp(camera.counters)).toBe(true);
  // Ids count from 1, and frames lost before the first that arrived are missing too.
  expect(ids.at(-1) - 150).toBe(missing);
  expect(missing).toBeGreaterThan(5);
  expect(missing).toBeLessThanOrEqual(lostFrames(camera.counters));
});

test('a camera that dies is reported, its recording is closed, and it can be opened again', async () => {
  await using fake = await startFakeCamera();
  await using camera = await openFake();
  const recording = await Recording.start(camera, newPath());
  await camera.start();
  await until(() => recording.progress.frames > 20);
  await fake.kill();
  await expect(recording.finished).rejects.toMatchObject({
    code: 'camera-lost',
    message: expect.stringMatching(/is lost.*keeps its \d+ finished frames/),
  });
  expect(await readAll(recording.progress.path)).toHaveLength(camera.counters.delivered);
  await expect(camera.nextFrame()).rejects.toMatchObject({ code: 'camera-lost' });
  await expect(openCamera(FAKE_ADDRESS)).rejects.toThrow(/Cannot open the camera 127\.0\.0\.1/);

  await using _ = await startFakeCamera();
  await using again = await openFake();
  await again.start();
  expect((await again.nextFrame()).bytes).toHaveLength(128 * 96);
});

test('record takes a camera by its address', async () => {
  await using _ = await startFakeCamera();
  const path = newPath();
  expect(
    (
      await lenslet(
        'record',
        '--camera',
        FAKE_ADDRESS,
        '--size',
        '256x128',
        '--fps',
        '50',
        '--frames',
        '10',
        '--out',
        path,
      )
    ).status,
  ).toBe(0);
  expect(JSON.parse((await lenslet('info', path, '--json')).stdout)).toMatchObject({
    frames: 10,
    width: 256,
    height: 128,
    grid: null,
  });
});

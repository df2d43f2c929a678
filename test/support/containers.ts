import { createCipheriv } from 'node:crypto';
import { openSmallCamera } from './sequences.ts';

const FILLERS = {
  zeros: (length) => Buffer.alloc(length),
  noise: (length, seed) =>
    createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16)).update(
      Buffer.alloc(length),
    ),
  text: (length, seed) => Buffer.alloc(length, `<Frame index="${seed}" exposure="12.5" />\r\n`),
};

/** The bytes of some frames of the simulator's scene in motion; at this rate, the same in every run. */
export async function swayingFrames({ width, height, pixelFormat, rowPadding }, count = 4) {
  await using camera = await openSmallCamera(
    { pixelFormat, trigger: 'software', frameRate: 1 },
    { sensor: { width, height } },
  );
  await camera.start();
  const frames = [];
  while (frames.length < count) {
    await camera.trigger();
    const { bytes } = await camera.nextFrame();
    const row = bytes.length / height;
    frames.push(
      Buffer.concat(
        Array.from({ length: height }, (_, y) => [
          bytes.subarray(y * row, (y + 1) * row),
          Buffer.alloc(rowPadding),
        ]).flat(),
      ),
    );
  }
  return frames;
}

/** A file in a layout that Lenslet does not know. */
export const containerOf = (frames, offset, gap, kind) =>
  Buffer.concat([
    FILLERS[kind](offset, 0),
    ...frames.flatMap((frame, i) => [frame, FILLERS[kind](gap, i + 1)]),
  ]);

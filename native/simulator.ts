import type { FrameFormat } from '../core/frame.ts';
import type { Exposure, Layer, Truth } from '../core/simulator/scene.ts';
import { lazyAddon } from './addon.ts';
import type { NativeGrid } from './pipeline.ts';

export interface NativeCamera {
  format: FrameFormat;
  grid: NativeGrid;
  raysPerPixel: number;
}

/** Both run on other threads. With no layers, a frame is a white image. */
export const simulator = lazyAddon<{
  simulateFrame(
    camera: NativeCamera,
    layers: Layer[],
    threads: number,
    exposure: Exposure,
  ): Promise<Uint16Array>;
  simulateTruth(camera: NativeCamera, layers: Layer[], threads: number): Promise<Truth>;
}>('lenslet');

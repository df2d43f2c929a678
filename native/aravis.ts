import type { CameraFeature } from '../core/camera.ts';
import { lazyAddon } from './addon.ts';
import type { FrameSink } from './ring.ts';

/** What the camera lacks is left out. */
export interface AravisState {
  numbers: Record<string, number | undefined>;
  texts: Record<string, string | undefined>;
  lists: Record<string, string[] | undefined>;
}

/** Calls run on other threads, one at a time, and reject with Aravis's message. */
export interface AravisDevice {
  /** An IPv4 address is asked directly; any other id is looked for, which may broadcast. */
  open(id: string, sink: FrameSink): Promise<void>;
  read(): Promise<AravisState>;
  set(
    setting: 'exposureUs' | 'gainDb' | 'frameRate' | 'binning' | 'region',
    ...values: number[]
  ): Promise<void>;
  setPixelFormat(name: string): Promise<void>;
  /** With an empty source, the camera runs freely. */
  setTrigger(source: string): Promise<void>;
  trigger(): Promise<void>;
  features(): Promise<CameraFeature[]>;
  setFeature(name: string, value: string): Promise<void>;
  start(frameBytes: number): Promise<void>;
  stop(): Promise<void>;
  close(): Promise<void>;
}

/** Throws where the addon was not built. Loading it sends nothing. */
export const aravis = lazyAddon<{
  version: string;
  list(
    scanNetwork: boolean,
  ): Promise<Record<'id' | 'vendor' | 'model' | 'serial' | 'address' | 'protocol', string>[]>;
  Device: new () => AravisDevice;
}>('aravis');

import type { CudaDevice } from '../core/cuda-devices.ts';
import { lazyAddon } from './addon.ts';
import type { NativePipeline } from './pipeline.ts';

/** With LENSLET_HOST_DEVICE set, the build whose kernels run on the host. */
export const cudaAddon = lazyAddon<{
  /** Throws where there is no driver. */
  devices(): CudaDevice[];
  Pipeline: new (device: number) => NativePipeline;
}>(process.env.LENSLET_HOST_DEVICE ? 'cuda_on_host' : 'cuda', 'cuda/');

// Which CUDA device to compute on. The one that drives the display plays no part: in a hybrid
// laptop that is not a CUDA device at all.

export interface CudaDevice {
  /** CUDA's own number for it. */
  index: number;
  name: string;
  /** Its compute capability. */
  major: number;
  minor: number;
  multiprocessors: number;
  clockKhz: number;
  memoryBytes: number;
}

/** The kernels are compiled for this compute capability and later ones. */
export const LEAST_CAPABILITY = 7.5;

const capabilityOf = ({ major, minor }: CudaDevice): number => major + minor / 10;

/** Single-precision operations a second, in proportion. Multiprocessors up to 8.0 have half the cores. */
const speedOf = (device: CudaDevice): number =>
  device.multiprocessors * device.clockKhz * (capabilityOf(device) > 8 ? 2 : 1);

/** Those that can run the kernels, fastest first; of equals, the one with more memory. */
export const rankDevices = (devices: readonly CudaDevice[]): CudaDevice[] =>
  devices
    .filter((device) => capabilityOf(device) >= LEAST_CAPABILITY)
    .sort((a, b) => speedOf(b) - speedOf(a) || b.memoryBytes - a.memoryBytes || a.index - b.index);

export const describeDevice = ({ index, name, major, minor, memoryBytes }: CudaDevice): string =>
  `${index}: ${name}, capability ${major}.${minor}, ${Math.round(memoryBytes / 2 ** 30)} GB`;

// A surface as the bytes of PLY and STL files. They hold measured depth only, since they cannot
// show what was filled in.
import type { Picture } from '../../core/frame.ts';
import type { SurfaceMesh } from '../../core/surface-mesh.ts';

const unitsOf = (isMetric: boolean): string =>
  isMetric
    ? 'millimetres: x right, y down, z away from the main lens'
    : 'x and y in sensor pixels, z in virtual depth';

/** Faces look at the camera, and virtual depth grows towards it while Z grows away. */
const cornerOrder = (isMetric: boolean): number[] => (isMetric ? [0, 1, 2] : [0, 2, 1]);

export function encodePly(
  { positions, pixels, triangles }: SurfaceMesh,
  { channels, samples }: Picture,
  isMetric: boolean,
  withFaces: boolean,
): Uint8Array {
  const faces = withFaces ? triangles.length / 3 : 0;
  const header = [
    'ply',
    'format binary_little_endian 1.0',
    `comment ${unitsOf(isMetric)}`,
    `element vertex ${pixels.length}`,
    ...['x', 'y', 'z'].map((name) => `property float ${name}`),
    ...['red', 'green', 'blue'].map((name) => `property uchar ${name}`),
    ...(withFaces ? [`element face ${faces}`, 'property list uchar int vertex_indices'] : []),
    'end_header\n',
  ].join('\n');
  const file = Buffer.alloc(header.length + 15 * pixels.length + 13 * faces);
  let at = file.write(header, 'latin1');
  pixels.forEach((pixel, i) => {
    for (let c = 0; c < 3; c++) at = file.writeFloatLE(positions[3 * i + c], at);
    for (let c = 0; c < 3; c++)
      file[at++] = Math.round(samples[pixel * channels + (c % channels)] / 257);
  });
  const order = cornerOrder(isMetric);
  for (let face = 0; face < faces; face++) {
    file[at++] = 3;
    for (const corner of order) at = file.writeInt32LE(triangles[3 * face + corner], at);
  }
  return file;
}

export function encodeStl({ positions, triangles }: SurfaceMesh, isMetric: boolean): Uint8Array {
  const faces = triangles.length / 3;
  const file = Buffer.alloc(84 + 50 * faces);
  file.write(`Lenslet, ${unitsOf(isMetric)}`, 'latin1');
  let at = file.writeUInt32LE(faces, 80);
  const order = cornerOrder(isMetric);
  for (let face = 0; face < faces; face++, at += 2) {
    const [a, b, c] = order.map((corner) => 3 * triangles[3 * face + corner]);
    const edge = (to: number, axis: number): number =>
      positions[to + (axis % 3)] - positions[a + (axis % 3)];
    const normal = [0, 1, 2].map(
      (axis) => edge(b, axis + 1) * edge(c, axis + 2) - edge(b, axis + 2) * edge(c, axis + 1),
    );
    const length = Math.hypot(...normal) || 1;
    for (const part of normal) at = file.writeFloatLE(part / length, at);
    for (const corner of [a, b, c])
      for (let axis = 0; axis < 3; axis++) at = file.writeFloatLE(positions[corner + axis], at);
  }
  return file;
}

// Views as the bytes of files.
import { type DepthLook, paintDepth } from '../../core/display/depth-colours.ts';
import { type Look, toneCurve } from '../../core/display/look.ts';
import type { DepthMap, Picture } from '../../core/frame.ts';
import { encodePng } from './images/png.ts';

export function encodePicture(picture: Picture, look: Look, bits: 8 | 16): Uint8Array {
  const { channels } = picture;
  const samples = new (bits === 8 ? Uint8Array : Uint16Array)(picture.samples.length);
  (channels === 3 ? [look.redGain, 1, look.blueGain] : [1]).forEach((gain, c) => {
    const curve = toneCurve(look, gain, 2 ** bits - 1);
    for (let i = c; i < samples.length; i += channels) samples[i] = curve[picture.samples[i]];
  });
  return encodePng({ ...picture, samples });
}

export function encodeDepthColours(depth: DepthMap, look: DepthLook): Uint8Array {
  const rgba = new Uint8ClampedArray(4 * depth.values.length);
  paintDepth(depth, look, rgba);
  return encodePng({ ...depth, channels: 4, samples: new Uint8Array(rgba.buffer) });
}

/** The measured points only, since a cloud cannot show which were filled in. */
export function encodeCloud(depth: DepthMap, picture: Picture): Uint8Array {
  const count = depth.confidence.reduce((sum, value) => sum + Number(value > 0), 0);
  const header = [
    'ply',
    'format binary_little_endian 1.0',
    'comment x and y in sensor pixels, z in virtual depth',
    `element vertex ${count}`,
    ...['x', 'y', 'z'].map((name) => `property float ${name}`),
    ...['red', 'green', 'blue'].map((name) => `property uchar ${name}`),
    'end_header\n',
  ].join('\n');
  const file = Buffer.alloc(header.length + 15 * count);
  let at = file.write(header, 'latin1');
  depth.values.forEach((value, i) => {
    if (depth.confidence[i] === 0) return;
    at = file.writeFloatLE(2 * (i % depth.width) + 0.5, at);
    at = file.writeFloatLE(2 * Math.floor(i / depth.width) + 0.5, at);
    at = file.writeFloatLE(value, at);
    for (let c = 0; c < 3; c++) {
      file[at++] = Math.round(picture.samples[i * picture.channels + (c % picture.channels)] / 257);
    }
  });
  return file;
}

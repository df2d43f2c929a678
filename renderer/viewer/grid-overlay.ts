import { ShaderMaterial, Vector2 } from 'three';
import type { Calibration } from '../../core/grid/calibration.ts';

/** Told apart with any colour vision. */
export const TYPE_COLOURS = ['#ffb000', '#4cc3ff', '#ff5fa2'];

const glslColour = (hex: string): string =>
  `vec3(${[1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)).join(', ')}) / 255.0`;

const vertexShader = `
  varying vec2 sensor;
  void main() {
    sensor = (modelMatrix * vec4(position, 1.0)).xy;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
  }`;

const fragmentShader = `
  varying vec2 sensor;
  uniform vec2 origin;
  uniform vec2 along;
  uniform float pitch;
  uniform float radius;
  uniform float zoom;
  const float ROW = 0.8660254;

  void main() {
    vec2 from = (sensor - origin) / pitch;
    vec2 at = vec2(dot(from, along), dot(from, vec2(-along.y, along.x)));
    float nearest = 9.0;
    float type = 0.0;
    for (float next = 0.0; next < 2.0; next++) {
      float j = floor(at.y / ROW) + next;
      float i = floor(at.x - 0.5 * j + 0.5);
      float away = distance(at, vec2(i + 0.5 * j, j * ROW));
      if (away < nearest) {
        nearest = away;
        type = mod(i - j + 0.5, 3.0);
      }
    }
    vec3 colour = type < 1.0 ? ${glslColour(TYPE_COLOURS[0])}
      : type < 2.0 ? ${glslColour(TYPE_COLOURS[1])} : ${glslColour(TYPE_COLOURS[2])};
    // Lines keep their width on the screen. Rings give way to dots where they would fill it.
    float screen = nearest * pitch * zoom;
    float ring = (1.2 - abs(screen - radius * zoom)) * smoothstep(9.0, 18.0, pitch * zoom);
    gl_FragColor = vec4(colour, clamp(max(ring, min(2.2, 0.2 * pitch * zoom) - screen), 0.0, 1.0));
  }`;

/** Each lens's usable disc and centre, in its type's colour, for a quad in sensor coordinates. */
export class GridOverlay extends ShaderMaterial {
  constructor() {
    const scalars = { pitch: { value: 1 }, radius: { value: 1 }, zoom: { value: 1 } };
    const uniforms = {
      origin: { value: new Vector2() },
      along: { value: new Vector2() },
      ...scalars,
    };
    super({ vertexShader, fragmentShader, uniforms, transparent: true, depthTest: false });
  }

  show({ grid, border }: Calibration, zoom: number): void {
    const { origin, along, pitch, radius } = this.uniforms;
    origin.value = new Vector2(grid.origin.x, grid.origin.y);
    along.value = new Vector2(Math.cos(grid.rotation), -Math.sin(grid.rotation));
    pitch.value = grid.pitch;
    radius.value = grid.pitch / 2 - border;
    this.uniforms.zoom.value = zoom;
  }
}

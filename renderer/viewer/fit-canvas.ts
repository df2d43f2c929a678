import type { WebGLRenderer } from 'three';
import { type Size, sameSize } from '../../core/frame.ts';

/** Gives the canvas the screen's own pixels for a size in the page's. Setting a size clears it. */
export function fitCanvas(renderer: WebGLRenderer, { width, height }: Size): void {
  const device = {
    width: Math.round(width * devicePixelRatio),
    height: Math.round(height * devicePixelRatio),
  };
  if (!sameSize(renderer.domElement, device)) renderer.setSize(device.width, device.height, false);
}

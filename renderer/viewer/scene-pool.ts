export interface CanvasScene {
  show(content: null): void;
  dispose(): void;
}

export interface OnCanvas<Scene> {
  canvas: HTMLCanvasElement;
  scene: Scene;
}

const isLost = (canvas: HTMLCanvasElement): boolean =>
  canvas.getContext('webgl2')?.isContextLost() ?? true;

/**
 * Keeps the scenes that no pane shows for the next that does. A new WebGL context is slow, and
 * Chromium never gives all of an old one's memory back.
 */
export class ScenePool<Scene extends CanvasScene> {
  readonly #make: (canvas: HTMLCanvasElement) => Scene;
  readonly #spares: OnCanvas<Scene>[] = [];

  constructor(make: (canvas: HTMLCanvasElement) => Scene) {
    this.#make = make;
  }

  take(): OnCanvas<Scene> {
    for (let spare = this.#spares.pop(); spare; spare = this.#spares.pop()) {
      if (!isLost(spare.canvas)) return spare;
      spare.scene.dispose();
    }
    const canvas = document.createElement('canvas');
    return { canvas, scene: this.#make(canvas) };
  }

  giveBack(spare: OnCanvas<Scene>): void {
    spare.scene.show(null);
    spare.canvas.remove();
    this.#spares.push(spare);
  }
}

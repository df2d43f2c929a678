import type { FrameLease } from './frame-lease.ts';
import type { FrameRing } from './frame-ring.ts';

/** If it returns a promise, the frame stays its own until that settles. */
export type FrameCallback = (frame: FrameLease) => unknown;

interface Waiter {
  resolve: (frame: FrameLease | null) => void;
  reject: (error: unknown) => void;
}

/**
 * Hands a ring's frames to callbacks and iterators. Frames stay pending in the ring while nobody asks
 * for them. While an iterator is open it sets the pace, and callbacks get each frame when it does.
 */
export class FrameDelivery {
  readonly #ring: FrameRing;
  readonly #callbacks = new Set<FrameCallback>();
  #waiters: Waiter[] = [];
  #iterators = 0;
  /** The frame that `next()` gave last, where the lock mode has it given back automatically. */
  #automatic: FrameLease | null = null;
  #flowing = false;
  #failure: Error | null = null;

  constructor(ring: FrameRing) {
    this.#ring = ring;
  }

  onFrame(callback: FrameCallback): () => void {
    const entry: FrameCallback = (frame) => callback(frame);
    this.#callbacks.add(entry);
    queueMicrotask(() => this.pump());
    return () => void this.#callbacks.delete(entry);
  }

  next(signal?: AbortSignal): Promise<FrameLease | null> {
    this.#automatic?.dispose();
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const abort = (): void => {
        this.#waiters = this.#waiters.filter((other) => other !== waiter);
        reject(signal?.reason as Error);
      };
      const settling =
        <Value>(settle: (value: Value) => void) =>
        (value: Value): void => {
          signal?.removeEventListener('abort', abort);
          settle(value);
        };
      const waiter: Waiter = { resolve: settling(resolve), reject: settling(reject) };
      signal?.addEventListener('abort', abort);
      this.#waiters.push(waiter);
      this.pump();
    });
  }

  async *frames(signal?: AbortSignal): AsyncGenerator<FrameLease, void> {
    this.#iterators++;
    try {
      for (let frame = await this.next(signal); frame; frame = await this.next(signal)) yield frame;
    } finally {
      this.#iterators--;
      this.#automatic?.dispose();
      this.pump();
    }
  }

  /** When frames stop flowing, those who wait get what is pending, and then null or the failure. */
  setFlowing(flowing: boolean, failure: Error | null = null): void {
    [this.#flowing, this.#failure] = [flowing, failure];
    this.pump();
  }

  pump(): void {
    while (this.#waiters.length > 0 || (this.#callbacks.size > 0 && this.#iterators === 0)) {
      const frame = this.#ring.take();
      if (!frame) break;
      for (const callback of [...this.#callbacks]) this.#call(callback, frame.share());
      const waiter = this.#waiters.shift();
      if (waiter && this.#ring.lockMode !== 'on') this.#automatic = frame;
      if (waiter) waiter.resolve(frame);
      else frame.dispose();
    }
    if (this.#flowing) return;
    for (const { resolve, reject } of this.#waiters.splice(0)) {
      if (this.#failure) reject(this.#failure);
      else resolve(null);
    }
  }

  #call(callback: FrameCallback, frame: FrameLease): void {
    const done = this.#ring.lockMode === 'on' ? (): void => undefined : (): void => frame.dispose();
    try {
      const result = callback(frame);
      if (result instanceof Promise) void result.finally(done);
      else done();
    } catch (error) {
      done();
      // As uncaught as in any event handler, but the other consumers still get the frame.
      queueMicrotask(() => {
        throw error;
      });
    }
  }
}

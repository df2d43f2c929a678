import type { PixelHandle } from '../../core/protocol.ts';
import { type SegmentWriter, createSegment } from '../../native/shared-memory.ts';

let lastSerial = 0;

/** The shared memory of one window. It holds one view, and is replaced when a larger one comes. */
export class SharedPixels {
  #segment: { writer: SegmentWriter; serial: number; capacity: number } | null = null;

  write(parts: Uint8Array[]): PixelHandle {
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    if (!this.#segment || this.#segment.capacity < length) {
      this.close();
      // The serial tells segments apart, since the system may hand out a key again.
      this.#segment = { writer: createSegment(length), serial: ++lastSerial, capacity: length };
    }
    const { writer, serial, capacity } = this.#segment;
    let offset = 0;
    for (const part of parts) {
      writer.write(part, offset);
      offset += part.length;
    }
    return { via: 'shared-memory', key: writer.key(), serial, capacity, length };
  }

  close(): void {
    this.#segment?.writer.close();
    this.#segment = null;
  }
}

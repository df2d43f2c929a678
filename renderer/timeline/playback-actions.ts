import { clamp } from '../../core/coordinates.ts';
import { send, useEngine } from '../engine/client.ts';

export function togglePlaying(): void {
  const { playback } = useEngine.getState();
  if (playback) send('setPlayback', { playing: !playback.playing });
}

export function stepBy(frames: number): void {
  const { playback } = useEngine.getState();
  if (playback) send('seek', { index: clamp(playback.index + frames, 0, playback.frameCount - 1) });
}

/** At the current frame. */
export function setMark(mark: 'inMark' | 'outMark'): void {
  const { playback } = useEngine.getState();
  if (playback) send('setPlayback', { [mark]: playback.index });
}

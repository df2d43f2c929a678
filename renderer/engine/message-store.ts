import { create } from 'zustand';
import { type Problem, isCancelled, toProblem } from '../../core/error.ts';

interface MessageState {
  /** A failure of this window's own request. Those of opening and processing are the engine's. */
  problem: Problem | null;
  confirmation: string | null;
  /** The source whose warnings the user has closed. */
  dismissedSourceId: number | null;
}

export const useMessages = create<MessageState>(() => ({
  problem: null,
  confirmation: null,
  dismissedSourceId: null,
}));

export function reportFailure(error: unknown): void {
  if (!isCancelled(error)) useMessages.setState({ problem: toProblem(error) });
}

const CONFIRMATION_MS = 5000;
let timer: number | undefined;

export function confirm(confirmation: string): void {
  useMessages.setState({ confirmation, problem: null });
  clearTimeout(timer);
  timer = window.setTimeout(() => useMessages.setState({ confirmation: null }), CONFIRMATION_MS);
}

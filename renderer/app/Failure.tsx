import { Component, type ReactNode } from 'react';
import { messageOf, stackOf } from '../../core/error.ts';
import { call } from '../engine/client.ts';

export function logFailure(error: unknown): void {
  call('logFailure', { text: stackOf(error).slice(0, 4000) }).catch(() => undefined);
}

interface FailureState {
  cause: string | null;
}

/** In place of a blank page, if drawing the app throws. */
export class Failure extends Component<{ children: ReactNode }, FailureState> {
  override state: FailureState = { cause: null };

  static getDerivedStateFromError(error: unknown): FailureState {
    return { cause: messageOf(error) };
  }

  override componentDidCatch(error: unknown): void {
    logFailure(error);
  }

  override render(): ReactNode {
    if (this.state.cause === null) return this.props.children;
    return (
      <div className="pane-note" role="alert">
        <p>The window failed: {this.state.cause}. Cameras, recordings and jobs go on.</p>
        <button className="primary" onClick={() => location.reload()}>
          Load it again
        </button>
      </div>
    );
  }
}

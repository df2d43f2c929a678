import { type ReactNode, memo, useEffect, useRef, useState } from 'react';
import type { ResultSummary } from '../../core/inspection/commands.ts';
import { inspectedIn } from '../../core/inspection/result.ts';
import { Check, Panel } from '../controls/fields.tsx';
import { call, send, useEngine } from '../engine/client.ts';
import { reportFailure } from '../engine/message-store.ts';
import { useVisibleRows } from '../controls/use-visible-rows.ts';
import { timeOf, yieldOf } from './job-actions.ts';
import { VerdictMark } from './VerdictMark.tsx';

const HEIGHT_PX = 170;
const REFRESH_MS = 300;

/** While the pointer or the keyboard is in the list it stands still, so that a row can be chosen. */
function useHistory(onlyNotPassed: boolean, isHeld: boolean): ResultSummary[] {
  const lastId = useEngine((state) => state.inspection.last?.resultId);
  const [results, setResults] = useState<ResultSummary[]>([]);
  const askedAt = useRef(-Infinity);
  useEffect(() => {
    if (isHeld) return;
    const ask = (): void => {
      askedAt.current = performance.now();
      call('listResults', { onlyNotPassed }).then(setResults, reportFailure);
    };
    const timer = setTimeout(ask, askedAt.current + REFRESH_MS - performance.now());
    return () => clearTimeout(timer);
  }, [lastId, onlyNotPassed, isHeld]);
  return results;
}

function Row({ result }: { result: ResultSummary }): ReactNode {
  const { resultId, recipeId, verdict, timestamp, frame, frameId, causes, canBeOpened } = result;
  const isOpen = useEngine((state) => state.inspection.reviewing?.resultId === resultId);
  const name = frame === null ? `frame id ${frameId ?? '–'}` : `frame ${frame}`;
  const content = (
    <>
      <VerdictMark verdict={verdict} />
      <time className="muted">{timeOf(timestamp)}</time>
      <span>{causes || name}</span>
    </>
  );
  return (
    <li data-selected={isOpen} title={`${recipeId}, ${name}${causes && `: ${causes}`}`}>
      {canBeOpened ? (
        <button className="row-name" onClick={() => send('openResult', { resultId })}>
          {content}
        </button>
      ) : (
        <div className="row-name">{content}</div>
      )}
    </li>
  );
}

const History = memo(function History({ onlyNotPassed }: { onlyNotPassed: boolean }): ReactNode {
  const isRunning = useEngine((state) => state.inspection.state === 'ContinuousExecution');
  const [isInside, setInside] = useState(false);
  const results = useHistory(onlyNotPassed, isInside && isRunning);
  const { scroller, visible, above, below } = useVisibleRows(results, HEIGHT_PX);
  if (results.length === 0)
    return (
      <p className="muted">
        {onlyNotPassed ? 'No part has failed.' : 'No part has been inspected yet.'}
      </p>
    );
  return (
    <div
      className="row-list history"
      tabIndex={0}
      style={{ maxHeight: HEIGHT_PX }}
      {...scroller}
      onPointerEnter={() => setInside(true)}
      onPointerLeave={() => setInside(false)}
      onFocus={() => setInside(true)}
      onBlur={() => setInside(false)}
    >
      <ul aria-label="Results" style={{ paddingTop: above, paddingBottom: below }}>
        {visible.map((result) => (
          <Row key={result.resultId} result={result} />
        ))}
      </ul>
    </div>
  );
});

export function ResultsPanel(): ReactNode {
  const tally = useEngine((state) => state.inspection.tally);
  const [onlyNotPassed, setOnlyNotPassed] = useState(false);
  const counts = [
    ['Yield', yieldOf(tally), 'The share of the inspected parts that passed'],
    ['Pass', tally.pass],
    ['Fail', tally.fail, undefined, 'fail'],
    ['No verdict', tally['not-measurable'], 'Not measurable', 'not-measurable'],
    ['Skipped', tally.skipped, 'Frames that came while another was being inspected'],
  ] as const;
  return (
    <Panel title="Results">
      <dl className="tally">
        {counts.map(([name, value, hint, verdict]) => (
          <div key={name} title={hint}>
            <dt className="muted">{name}</dt>
            <dd data-count={name} data-verdict={value ? verdict : undefined}>
              {value}
            </dd>
          </div>
        ))}
      </dl>
      <History onlyNotPassed={onlyNotPassed} />
      <div className="button-row spread">
        <Check label="Hide those that passed" checked={onlyNotPassed} onChange={setOnlyNotPassed} />
        <button disabled={inspectedIn(tally) === 0} onClick={() => send('resetTally', {})}>
          Count anew
        </button>
      </div>
    </Panel>
  );
}

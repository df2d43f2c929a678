import { CircleCheck, CircleHelp, CircleX } from 'lucide-react';
import type { ReactNode } from 'react';
import { VERDICT_NAMES } from '../../core/inspection/describe.ts';
import type { Verdict } from '../../core/inspection/result.ts';

const ICONS = { pass: CircleCheck, fail: CircleX, 'not-measurable': CircleHelp };

export function VerdictMark({ verdict }: { verdict: Verdict }): ReactNode {
  const Icon = ICONS[verdict];
  return <Icon size={14} role="img" data-verdict={verdict} aria-label={VERDICT_NAMES[verdict]} />;
}

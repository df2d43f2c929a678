import './inspection.css';
import type { ReactNode } from 'react';
import { ActionsPanel } from './ActionsPanel.tsx';
import { RecipePanel } from './RecipePanel.tsx';
import { ResultsPanel } from './ResultsPanel.tsx';
import { StationSettings } from './StationSettings.tsx';

export function JobPanels(): ReactNode {
  return (
    <>
      <RecipePanel />
      <ActionsPanel />
      <ResultsPanel />
      <StationSettings />
    </>
  );
}

import '@fontsource-variable/inter/wght.css';
import './app/theme.css';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { runMenuAction } from './app/actions.ts';
import { App } from './app/App.tsx';
import { keepThemeCurrent } from './app/theme.ts';
import { connectToEngine } from './engine/client.ts';
import { keepMeasurementsCurrent } from './measurements/measurement-store.ts';
import { keepRoisCurrent } from './rois/roi-store.ts';
import { keepViewsCurrent } from './viewer/view-store.ts';

connectToEngine(runMenuAction);
keepThemeCurrent();
keepViewsCurrent();
keepRoisCurrent();
keepMeasurementsCurrent();

createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <App />
  </StrictMode>,
);

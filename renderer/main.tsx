import '@fontsource-variable/inter/wght.css';
import './app/theme.css';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { runMenuAction } from './app/actions.ts';
import { App } from './app/App.tsx';
import { connectToEngine } from './engine/client.ts';
import { keepViewsCurrent } from './viewer/view-store.ts';

connectToEngine(runMenuAction);
keepViewsCurrent();

createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <App />
  </StrictMode>,
);

import { create } from 'zustand';
import { useEngine } from '../engine/client.ts';

/** The theme in force, for what is drawn on a canvas and cannot follow the style sheet. */
export const useTheme = create<'dark' | 'light'>(() => 'dark');

export function keepThemeCurrent(): void {
  const system = matchMedia('(prefers-color-scheme: dark)');
  const apply = (): void => {
    const { theme: chosen } = useEngine.getState();
    const theme = chosen === 'system' ? (system.matches ? 'dark' : 'light') : chosen;
    document.documentElement.dataset.theme = theme;
    useTheme.setState(theme, true);
  };
  system.addEventListener('change', apply);
  useEngine.subscribe(({ theme }, before) => theme !== before.theme && apply());
  apply();
}

import { type Theme, useView } from '../state/view.ts';

const STORED_AS = 'cellwire.theme';

/** The system's theme, until the user picks one. */
export function followTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)');
  const update = (): void => {
    const stored = localStorage.getItem(STORED_AS);
    const theme: Theme = (stored ? stored === 'dark' : system.matches) ? 'dark' : 'light';
    // First, since plots read their colours from the page when the view changes.
    document.documentElement.dataset.theme = theme;
    useView.setState({ theme });
  };
  system.addEventListener('change', update);
  window.addEventListener('storage', update);
  update();
}

export function switchTheme(): void {
  localStorage.setItem(STORED_AS, useView.getState().theme === 'dark' ? 'light' : 'dark');
  window.dispatchEvent(new Event('storage'));
}

import { type ReactElement, useState } from 'react';

const KEY = 'matchtree-theme';
const NEXT = { system: 'light', light: 'dark', dark: 'system' } as const;
type Theme = keyof typeof NEXT;

const ICONS: Readonly<Record<Theme, ReactElement>> = {
  system: (
    <>
      <circle cx="8" cy="8" r="5.5" />
      <path d="M8 2.5a5.5 5.5 0 0 1 0 11z" fill="currentColor" />
    </>
  ),
  light: (
    <>
      <circle cx="8" cy="8" r="2.75" />
      <path d="M8 1v1.5m0 11V15M1 8h1.5m11 0H15M3 3l1 1m8 8 1 1M3 13l1-1m8-8 1-1" />
    </>
  ),
  dark: <path d="M13.5 9.5a5.75 5.75 0 1 1-7-7 5 5 0 0 0 7 7z" />,
};

// Before anything is drawn, and for the entrance pages too.
document.documentElement.dataset.theme = savedTheme();

export function ThemeSwitch(): ReactElement {
  const [theme, setTheme] = useState(savedTheme);
  const next = NEXT[theme];
  const label = `Theme: ${theme}. Switch to ${next}`;
  function change(): void {
    setTheme(next);
    saveTheme(next);
  }
  return (
    <button type="button" aria-label={label} title={label} onClick={change}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        {ICONS[theme]}
      </svg>
    </button>
  );
}

function savedTheme(): Theme {
  const saved = localStorage.getItem(KEY);
  return saved === 'light' || saved === 'dark' ? saved : 'system';
}

function saveTheme(theme: Theme): void {
  document.documentElement.dataset.theme = theme;
  localStorage.setItem(KEY, theme);
}

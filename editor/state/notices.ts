import { create } from 'zustand';

export interface Notice {
  readonly id: number;
  readonly text: string;
  readonly tone: 'info' | 'error';
}

export const useNotices = create<{ readonly notices: readonly Notice[] }>(() => ({ notices: [] }));

const SHOWN_FOR_MS = { info: 4000, error: 9000 };
let count = 0;

export function dismiss(id: number): void {
  useNotices.setState(({ notices }) => ({ notices: notices.filter((notice) => notice.id !== id) }));
}

/** Shows a short message for a few seconds. */
export function notify(text: string, tone: Notice['tone'] = 'info'): void {
  const id = ++count;
  useNotices.setState(({ notices }) => ({
    notices: [...notices.filter((notice) => notice.text !== text).slice(-2), { id, text, tone }],
  }));
  setTimeout(() => dismiss(id), SHOWN_FOR_MS[tone]);
}

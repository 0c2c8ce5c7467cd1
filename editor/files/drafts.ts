// Unsaved work is kept twice: by the tab, at once, for a reload; and by the host, for a crash.
import { USER } from '../../cli/edit/protocol.ts';
import { host } from '../host/client.ts';
import { desktop } from '../host/desktop.ts';
import { oneAtATime } from '../host/one-at-a-time.ts';
import { isOurs, isWithin } from './paths.ts';
import { readSetting } from './settings.ts';
import { DROPPED_FOLDER } from './sources.ts';
import { type Origin, useFile } from './state.ts';

export interface Draft extends Origin {
  readonly id: string;
  readonly text: string;
  readonly home: string;
  /** In milliseconds since 1970. */
  readonly time: number;
}

const TAB_KEY = 'cellwire-draft';
const FOLDER = 'drafts';
const DROPS_KEPT_MS = 7 * 86_400_000;

const id = crypto.randomUUID();
let latest: Draft | undefined;
let isOnHost = false;

export const discardDraft = (draft: Pick<Draft, 'id'>): Promise<void> =>
  host.remove(`${USER}/${FOLDER}/${draft.id}.json`).catch(() => {});

/** Resolves once the host's copy is up to date. With the host gone, the tab's copy is all that there can be. */
export const flushDraft = oneAtATime(async () => {
  const draft = latest;
  if (draft) await host.write(`${USER}/${FOLDER}/${id}.json`, JSON.stringify(draft)).catch(() => {});
  else if (isOnHost) await discardDraft({ id });
  isOnHost = draft !== undefined;
});

/** Keeps the document's text or, with none, drops what was kept. */
export function keepDraft(text: string | undefined): void {
  const { path, version, original, savedText, borrowed, home } = useFile.getState();
  const origin = { path, version, original, savedText, borrowed, home };
  latest = text === undefined ? undefined : { ...origin, id, text, time: Date.now() };
  try {
    sessionStorage.removeItem(TAB_KEY);
    if (latest) sessionStorage.setItem(TAB_KEY, JSON.stringify(latest));
  } catch {
    // Too large for the tab: the host's copy is offered instead.
  }
  flushDraft();
}

/** What this tab was working on before it was reloaded. */
export const draftOfTab = (): Draft | undefined => JSON.parse(sessionStorage.getItem(TAB_KEY) ?? 'null') ?? undefined;

/** Tells other tabs, for as long as this one lives, that its draft is not abandoned. */
export function claimDraft(): void {
  navigator.locks.request(id, () => new Promise(() => {}));
}

async function allDrafts(): Promise<Draft[]> {
  const entries = await host.list(`${USER}/${FOLDER}`).catch(() => []);
  const drafts = await Promise.all(entries.map(({ name }) => readSetting<Draft>(`${FOLDER}/${name}`)));
  return drafts.filter((draft): draft is Draft => typeof draft?.text === 'string');
}

/** Work that was never saved, and that this host can take up again; the newest first. */
export async function abandonedDrafts(): Promise<Draft[]> {
  const { home } = useFile.getState();
  const inUse = new Set((await navigator.locks.query()).held?.map(({ name }) => name));
  const isReachable = (draft: Draft): boolean =>
    desktop !== undefined || (draft.path && !isOurs(draft.path) ? isWithin(home, draft.path) : draft.home === home);
  const drafts = await allDrafts();
  return drafts.filter((draft) => !inUse.has(draft.id) && isReachable(draft)).sort((a, b) => b.time - a.time);
}

/** Deletes the editor's copies of dropped files once no draft needs them. */
export async function sweepDroppedFiles(): Promise<void> {
  const entries = await host.list(DROPPED_FOLDER).catch(() => []);
  const old = entries.filter(({ modified }) => Date.now() - modified > DROPS_KEPT_MS);
  if (old.length === 0) return;
  const needed = new Set((await allDrafts()).flatMap(({ borrowed }) => Object.values(borrowed)));
  for (const path of old.map(({ name }) => `${DROPPED_FOLDER}/${name}`)) if (!needed.has(path)) await host.remove(path);
}

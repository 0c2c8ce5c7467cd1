import { host } from '../host/client.ts';
import { oneAtATime } from '../host/one-at-a-time.ts';
import { notify } from '../state/notices.ts';
import { reloadFile } from './document.ts';
import { isOurs, nameOf } from './paths.ts';
import { forgetSources, stamps } from './sources.ts';
import { useFile } from './state.ts';

const PERIOD_MS = 1500;
let seen = '';

async function checkDocument(): Promise<void> {
  const { path, version } = useFile.getState();
  const stamp = path && !isOurs(path) && (await host.stamp(path));
  if (!path || !stamp || stamp === seen) return;
  const onDisk = await host.read(path);
  const now = useFile.getState();
  // It was saved or closed meanwhile.
  if (now.path !== path || now.version !== version) return;
  seen = stamp;
  const changedOutside = onDisk.version !== version;
  useFile.setState({ changedOutside });
  if (!changedOutside || now.dirty) return;
  await reloadFile(path);
  notify(`${nameOf(path)} was changed outside the editor, and has been reloaded.`);
}

async function checkSources(): Promise<void> {
  const watched = [...stamps].filter(([path]) => !isOurs(path));
  const changes = await Promise.all(watched.map(async ([path, stamp]) => (await host.stamp(path)) !== stamp));
  if (changes.includes(true)) forgetSources();
}

// A file that cannot be read just now, as when it is half written, stays marked as changed.
const check = oneAtATime(async () => {
  if (!document.hidden) await Promise.allSettled([checkDocument(), checkSources()]);
});

/** Notices when another program changes the document's file, or one that it names. Polling works on any disk. */
export function watchFiles(): void {
  setInterval(check, PERIOD_MS);
  addEventListener('focus', check);
}

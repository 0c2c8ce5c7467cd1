import { ArrowLeft, FilePlus2, FolderOpen, Trash2 } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { openFile, RECENT, resume } from '../files/document.ts';
import { abandonedDrafts, type Draft, discardDraft } from '../files/drafts.ts';
import { removeSubsystem, useUserLibrary } from '../files/library.ts';
import { folderOf, isWithin, nameOf, relativePath } from '../files/paths.ts';
import { ask } from '../files/questions.ts';
import { readList } from '../files/settings.ts';
import { LIBRARY_FOLDER } from '../files/sources.ts';
import { titleOf, useFile } from '../files/state.ts';
import { timeAgo } from '../files/time-ago.ts';
import { host } from '../host/client.ts';
import { desktop } from '../host/desktop.ts';
import { reporting } from '../host/report.ts';
import { runCommand } from '../state/commands.ts';
import { useDocument } from '../state/document.ts';
import { useView } from '../state/view.ts';

const MOST_RECENT = 8;

async function recentFiles(home: string): Promise<string[]> {
  const listed = await readList(RECENT);
  // The desktop app would have to ask before it looked in a folder that it has forgotten.
  if (desktop) return listed.slice(0, MOST_RECENT);
  const reachable = listed.filter((path) => isWithin(home, path));
  const stamps = await Promise.all(reachable.map(host.stamp));
  return reachable.filter((_, i) => stamps[i]).slice(0, MOST_RECENT);
}

interface EntryProps {
  readonly name: string;
  readonly detail: string;
  onOpen(): unknown;
  onDelete?(): unknown;
}

function Entry({ name, detail, onOpen, onDelete }: EntryProps) {
  return (
    <li>
      <button type="button" onClick={onOpen}>
        <span>{name}</span>
        <small>{detail}</small>
      </button>
      {onDelete && (
        <button type="button" className="icon-button" title={`Delete ${name}`} onClick={onDelete}>
          <Trash2 />
        </button>
      )}
    </li>
  );
}

function List({ title, children }: { readonly title: string; readonly children: readonly ReactNode[] }) {
  return children.length === 0 ? null : (
    <section aria-label={title}>
      <h2>{title}</h2>
      <ul>{children}</ul>
    </section>
  );
}

export function Sidebar() {
  const { home, path: openPath } = useFile();
  const hasDocument = useDocument(({ generation }) => generation > 0);
  const subsystems = useUserLibrary((library) => library.subsystems);
  const [recent, setRecent] = useState<readonly string[]>([]);
  const [drafts, setDrafts] = useState<readonly Draft[]>([]);
  useEffect(() => {
    recentFiles(home).then(setRecent);
    abandonedDrafts().then(setDrafts);
  }, [home]);

  async function deleteDraft(draft: Draft): Promise<void> {
    const answer = await ask({
      title: `Discard the unsaved work on ${titleOf(draft.path)}?`,
      text: 'It cannot be brought back.',
      choices: [{ answer: 'discard', label: 'Discard', primary: true }],
    });
    if (answer) await discardDraft(draft);
    setDrafts(await abandonedDrafts());
  }

  const placeOf = (path: string): string =>
    desktop ? folderOf(path) : folderOf(`${nameOf(home)}/${relativePath(home, path)}`);
  const open = reporting(openFile);
  return (
    <nav className="start-side">
      <header>
        <img src="icon.svg" alt="" />
        <h1>Cellwire</h1>
      </header>
      <p className="muted">Draw the cell once: as the plant, the observer's model and the controller's predictor.</p>
      <button type="button" className="button primary" onClick={() => runCommand('file.new')}>
        <FilePlus2 />
        New diagram
      </button>
      <button type="button" className="button" onClick={() => runCommand('file.open')}>
        <FolderOpen />
        Open…
      </button>
      {hasDocument && (
        <button type="button" className="button" onClick={() => useView.setState({ page: 'editor' })}>
          <ArrowLeft />
          <span>Back to {titleOf(openPath)}</span>
        </button>
      )}
      <List title="Unsaved work">
        {drafts.map((draft) => (
          <Entry
            key={draft.id}
            name={titleOf(draft.path)}
            detail={timeAgo(draft.time)}
            onOpen={() => reporting(resume)(draft)}
            onDelete={() => deleteDraft(draft)}
          />
        ))}
      </List>
      <List title="Recent">
        {recent.map((path) => (
          <Entry key={path} name={nameOf(path)} detail={placeOf(path)} onOpen={() => open(path)} />
        ))}
      </List>
      <List title="My library">
        {[...subsystems].map(([type, { doc }]) => (
          <Entry
            key={type}
            name={nameOf(type)}
            detail={doc}
            onOpen={() => open(`${LIBRARY_FOLDER}/${nameOf(type)}`)}
            onDelete={() => reporting(removeSubsystem)(type)}
          />
        ))}
      </List>
    </nav>
  );
}

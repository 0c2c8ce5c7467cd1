import { ArrowUp, File as FileIcon, Folder } from 'lucide-react';
import { useEffect, useRef, useState } from 'react';
import type { FolderEntry } from '../../cli/edit/protocol.ts';
import type { FileQuestion } from '../electron/bridge.ts';
import { host } from '../host/client.ts';
import { Dialog } from './Dialog.tsx';
import { folderOf, pathIn } from './paths.ts';
import type { Asking } from './questions.ts';
import { useFile } from './state.ts';
import { timeAgo } from './time-ago.ts';

/** A folder's entries, or why there are none. */
function useListing(folder: string): readonly FolderEntry[] | string {
  const [listing, setListing] = useState<readonly FolderEntry[] | string>('');
  useEffect(() => {
    let isCurrent = true;
    host
      .list(folder)
      .catch((error: Error) => error.message)
      .then((found) => isCurrent && setListing(found));
    return () => {
      isCurrent = false;
    };
  }, [folder]);
  return listing;
}

/** In a browser, the system's file dialog hides paths; this one shows the host's folder instead. */
export function Chooser({ subject, answer }: Asking<FileQuestion, string | File>) {
  const { title, extensions, saveAs, inPlace } = subject;
  const home = useFile((file) => file.home);
  const [folder, setFolder] = useState(subject.folder);
  const [name, setName] = useState(saveAs ?? '');
  const upload = useRef<HTMLInputElement>(null);
  const listing = useListing(folder);

  const fits = (file: string): boolean =>
    extensions.length === 0 || extensions.some((ending) => file.toLowerCase().endsWith(`.${ending}`));
  const entries = typeof listing === 'string' ? [] : listing;
  const shown = [
    ...entries.filter((each) => each.isFolder),
    ...entries.filter((each) => !each.isFolder && fits(each.name)),
  ];

  function choose(chosen: string): void {
    if (entries.some((each) => each.isFolder && each.name === chosen)) {
      setFolder(pathIn(folder, chosen));
      if (chosen === name) setName('');
    } else {
      answer(pathIn(folder, saveAs && !fits(chosen) ? `${chosen}.${extensions[0]}` : chosen));
    }
  }

  return (
    <Dialog title={title} className="chooser" onCancel={() => answer(undefined)}>
      <div className="chooser-place">
        <button
          type="button"
          className="icon-button"
          aria-label="Up one folder"
          disabled={folder === home}
          onClick={() => setFolder(folderOf(folder))}
        >
          <ArrowUp />
        </button>
        <span className="mono muted">{folder}</span>
      </div>
      <div className="chooser-list">
        {shown.map((entry) => (
          <button
            type="button"
            key={entry.name}
            onClick={() => (saveAs && !entry.isFolder ? setName(entry.name) : choose(entry.name))}
          >
            {entry.isFolder ? <Folder className="chooser-folder" /> : <FileIcon />}
            <span>{entry.name}</span>
            {!entry.isFolder && <small>{timeAgo(entry.modified)}</small>}
          </button>
        ))}
        {shown.length === 0 && <p>{typeof listing === 'string' ? listing : 'No such files here yet.'}</p>}
      </div>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          choose(name.trim());
        }}
      >
        <input
          className="input"
          aria-label="File name"
          placeholder="File name"
          data-autofocus
          value={name}
          onFocus={({ target }) => target.setSelectionRange(0, target.value.replace(/\.\w+$/, '').length)}
          onChange={({ target }) => setName(target.value)}
        />
        <footer>
          {!saveAs && !inPlace && (
            <button type="button" className="button chooser-upload" onClick={() => upload.current?.click()}>
              Copy from elsewhere…
            </button>
          )}
          <input ref={upload} type="file" hidden onChange={({ target }) => answer(target.files?.[0])} />
          <button type="button" className="button" onClick={() => answer(undefined)}>
            Cancel
          </button>
          <button type="submit" className="button primary" disabled={name.trim() === ''}>
            {saveAs ? 'Save' : 'Open'}
          </button>
        </footer>
      </form>
    </Dialog>
  );
}

import { joinPath } from '../../core/diagram.ts';
import { freeKey, setEntry, signalName } from '../../core/edits/index.ts';
import { edit, useDocument } from '../state/document.ts';
import { openLevel } from '../state/drawing.ts';
import { shell } from '../state/shell.ts';

/** The path from the top of the document to an output of the open diagram. A model's signals have none. */
export function signalPath(output: string): string | undefined {
  const { prefix, isInModel } = openLevel();
  return isInModel ? undefined : joinPath(prefix, output);
}

export function plotOutput(output: string): void {
  const path = signalPath(output);
  if (path) shell.plotSignal(path);
}

/** Starts or stops recording a signal. */
export function toggleRecording(path: string): void {
  const { record = {} } = useDocument.getState().diagram;
  const names = Object.keys(record).filter((name) => record[name] === path);
  edit(names.length > 0 ? 'Stop recording' : 'Record', (root) => {
    for (const name of names) setEntry(root, 'record', name, undefined);
    const short = signalName(path);
    const wish = Object.hasOwn(record, short) ? path.split('.').slice(-2).join('-') : short;
    if (names.length === 0) setEntry(root, 'record', freeKey(wish, record), path);
  });
}

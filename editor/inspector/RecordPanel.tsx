import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { setEntry, withKeyRenamed } from '../../core/edits/index.ts';
import { InputError, quote } from '../../core/problems.ts';
import { toggleRecording } from '../actions/signals.ts';
import { measureOf } from '../layout/shapes.ts';
import type { Facts } from '../state/descriptions.ts';
import { edit } from '../state/document.ts';
import { showPopup } from '../state/popup.ts';
import { useTop } from './binding.ts';
import { Button, Faults, IconButton } from './parts.tsx';
import { TextInput } from './TextInput.tsx';

function offerSignals({ blocks }: Facts, recorded: readonly string[]): void {
  const signals = [...blocks]
    .filter(([path]) => path !== '')
    .sort(([a], [b]) => a.split('.').length - b.split('.').length)
    .flatMap(([path, { outputs }]) =>
      Object.entries(outputs).map(([name, port]) => ({ path: `${path}.${name}`, port })),
    );
  const choices = signals
    .filter(({ path }) => !recorded.includes(path))
    .map(({ path, port }) => ({
      title: path,
      detail: port.doc,
      aside: measureOf(port),
      run: () => toggleRecording(path),
    }));
  showPopup({ prompt: 'Record a signal', choices });
}

function rename(from: string, to: string): void {
  edit('Rename recording', (root) => {
    if (to !== from && Object.hasOwn(root.record ?? {}, to)) throw new InputError(`The name ${quote(to)} is taken.`);
    if (to) root.record = withKeyRenamed(root.record ?? {}, from, to);
  });
}

export function RecordPanel(): ReactNode {
  const { diagram, facts } = useTop();
  const record = diagram.record ?? {};
  const point = (name: string, signal?: string): unknown =>
    edit('Change recording', (root) => setEntry(root, 'record', name, signal));
  return (
    <div className="stack">
      <p className="muted">Each run plots and saves these signals, under these names.</p>
      <div className="pairs">
        {Object.entries(record).map(([name, signal]) => {
          const problems = facts.problems.filter(({ param }) => param === `record.${name}`);
          return (
            <div key={name}>
              <TextInput label={`Name of ${signal}`} text={name} onDone={(to) => rename(name, to.trim())} />
              <TextInput
                label={`Signal of ${name}`}
                text={signal}
                isInvalid={problems.length > 0}
                onDone={(to) => point(name, to.trim() || undefined)}
              />
              <IconButton icon={X} label={`Stop recording ${name}`} onClick={() => point(name)} />
              <Faults problems={problems} />
            </div>
          );
        })}
      </div>
      <Button icon={Plus} label="Record a signal" onClick={() => offerSignals(facts, Object.values(record))} />
    </div>
  );
}

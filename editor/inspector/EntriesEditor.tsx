import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Json } from '../../core/diagram.ts';
import { withKeyRenamed } from '../../core/edits/index.ts';
import { notify } from '../state/notices.ts';
import type { EditorProps } from './binding.ts';
import { IconButton } from './parts.tsx';
import { TextInput } from './TextInput.tsx';
import { readTyped, textOf } from './values.ts';

type Entries = Readonly<Record<string, Json>>;

interface Props {
  readonly label: string;
  readonly entries: Entries;
  /** What a new name starts with. */
  readonly first: Json;
  /** The ids of lists of suggestions. */
  readonly names?: string;
  readonly values?: string;
  /** By default, a value may be a number or JSON too. */
  read?(text: string): Json | undefined;
  onChange(entries: Entries): void;
}

/** Names with their values, a row for each. */
export function EntryRows({ label, entries, first, names, values, read = readTyped, onChange }: Props): ReactNode {
  const remove = (name: string): void =>
    onChange(Object.fromEntries(Object.entries(entries).filter(([key]) => key !== name)));
  const rename = (from: string | undefined, typed: string): void => {
    const to = typed.trim();
    if (to === '' || to === from) return;
    if (Object.hasOwn(entries, to)) notify(`The name "${to}" is taken.`, 'error');
    else onChange(from === undefined ? { ...entries, [to]: first } : withKeyRenamed({ ...entries }, from, to));
  };
  return (
    <div className="pairs">
      {[...Object.entries(entries).entries()].map(([row, [name, value]]) => (
        <div key={row}>
          <TextInput
            label={`${label} name ${row + 1}`}
            text={name}
            list={names}
            onDone={(text) => rename(name, text)}
          />
          <TextInput
            label={`${label} ${name}`}
            text={textOf(value)}
            list={values}
            onDone={(text) => onChange({ ...entries, [name]: read(text) ?? first })}
          />
          <IconButton icon={X} label={`Remove ${name}`} onClick={() => remove(name)} />
        </div>
      ))}
      <TextInput
        className="adding"
        label={`Add to ${label}`}
        text=""
        placeholder="Add a name"
        list={names}
        onDone={(text) => rename(undefined, text)}
      />
    </div>
  );
}

export function EntriesEditor({ binding: { name, param, value }, onCommit }: EditorProps): ReactNode {
  // The outputs of `equations` are named with their units, and all else with numbers.
  const isOfUnits = name === 'outputs' || name === 'inputs';
  const read = (text: string): Json | undefined => (isOfUnits && text.trim() === '1' ? '1' : readTyped(text));
  const entries = (value ?? param.default ?? {}) as Entries;
  return <EntryRows label={name} entries={entries} first={isOfUnits ? '1' : 0} read={read} onChange={onCommit} />;
}

/** Any JSON, as text. */
export function JsonEditor({ binding: { param, value }, id, verdict, onDraft, onCommit }: EditorProps): ReactNode {
  const spaced = (json: Json | undefined): string =>
    typeof json === 'object' ? JSON.stringify(json, null, 1).replace(/\n {2,}|\n (?=[\]}])/g, ' ') : textOf(json);
  return (
    <TextInput
      id={id}
      className="mono"
      isMultiline
      text={spaced(value)}
      placeholder={spaced(param.default)}
      isInvalid={verdict.problems.length > 0}
      onType={(text) => onDraft(readTyped(text))}
      onDone={(text) => onCommit(readTyped(text))}
    />
  );
}

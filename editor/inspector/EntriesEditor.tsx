import { X } from 'lucide-react';
import { type ReactNode, useId } from 'react';
import { isJsonObject, type Json } from '../../core/diagram.ts';
import { withKeyRenamed } from '../../core/edits/index.ts';
import { notify } from '../state/notices.ts';
import type { EditorProps } from './binding.ts';
import { IconButton, Suggestions } from './parts.tsx';
import { TextInput } from './TextInput.tsx';
import { readTyped, textOf } from './values.ts';

type Entries = Readonly<Record<string, Json>>;

const isNested = (value: Json): value is Entries => isJsonObject(value) && !('x' in value);

interface Props {
  readonly label: string;
  readonly entries: Entries;
  /** What a new name starts with. */
  readonly first: Json;
  /** The ids of lists of suggestions. */
  readonly names?: string;
  readonly innerNames?: string;
  /** By default, a value may be a number or JSON too. */
  read?(text: string): Json | undefined;
  onChange(entries: Entries): void;
}

/** Names with their values, a row for each. */
export function EntryRows({ label, entries, first, names, innerNames, read = readTyped, onChange }: Props): ReactNode {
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
            className={isNested(value) ? 'heading' : ''}
            list={names}
            onDone={(text) => rename(name, text)}
          />
          {!isNested(value) && (
            <TextInput
              label={`${label} ${name}`}
              text={textOf(value)}
              onDone={(text) => onChange({ ...entries, [name]: read(text) ?? first })}
            />
          )}
          <IconButton icon={X} label={`Remove ${name}`} onClick={() => remove(name)} />
          {isNested(value) && (
            <EntryRows
              label={`${label} ${name}`}
              entries={value}
              first={0}
              names={innerNames}
              onChange={(inner) => onChange({ ...entries, [name]: inner })}
            />
          )}
        </div>
      ))}
      <TextInput
        className="adding"
        label={`Add to ${label}`}
        text=""
        placeholder="Add…"
        list={names}
        onDone={(text) => rename(undefined, text)}
      />
    </div>
  );
}

export function EntriesEditor({ binding: { name, param, value, suggestions = [] }, onCommit }: EditorProps): ReactNode {
  const id = useId();
  // The outputs of `equations` are named with their units, and all else with numbers.
  const isOfUnits = name === 'outputs' || name === 'inputs';
  const read = (text: string): Json | undefined => (isOfUnits && text.trim() === '1' ? '1' : readTyped(text));
  const entries = (value ?? param.default ?? {}) as Entries;
  // A parameter whose entries have fields of their own shows that in its help, which also names the fields.
  const doc = param.doc ?? '';
  const first = isOfUnits ? '1' : /\{[^}]*\{/.test(doc) ? {} : 0;
  const fields = [...doc.matchAll(/`(\w+)`|"(\w+)": [^{]/g)].map(([, quoted, key]) => quoted ?? key);
  return (
    <>
      <EntryRows
        label={name}
        entries={entries}
        first={first}
        names={id}
        innerNames={`${id}fields`}
        read={read}
        onChange={onCommit}
      />
      <Suggestions id={id} names={suggestions} />
      <Suggestions id={`${id}fields`} names={fields} />
    </>
  );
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

import { CornerDownRight, Ellipsis } from 'lucide-react';
import { type ComponentType, type ReactNode, useId, useState } from 'react';
import { asReference, isJsonObject, type Json, own } from '../../core/diagram.ts';
import { retyped, setEntry } from '../../core/edits/index.ts';
import { enter, modelOptions } from '../actions/hierarchy.ts';
import { findType } from '../layout/knowledge.ts';
import { showUnit } from '../layout/shapes.ts';
import type { ParamDescription } from '../state/descriptions.ts';
import { type Binding, commit, type EditorProps, useVerdict } from './binding.ts';
import { EntriesEditor, JsonEditor } from './EntriesEditor.tsx';
import { LinesEditor } from './LinesEditor.tsx';
import { dropping, Faults, IconButton, Section, Select } from './parts.tsx';
import { isCurve, TableEditor } from './TableEditor.tsx';
import { ChoiceEditor, SwitchEditor, ValueEditor } from './ValueEditor.tsx';
import { textOf } from './values.ts';

/** A default may name one of its block's choices, as `cell.{electrode}.thickness` does. */
export function withChoices(
  params: Readonly<Record<string, ParamDescription>>,
  given: Readonly<Record<string, Json>> | undefined,
): [string, ParamDescription][] {
  const chosen = (whole: string, name: string): string =>
    own(params, name)?.kind === 'choice' ? String(own(given, name) ?? params[name].default ?? whole) : whole;
  return Object.entries(params).map(([name, param]) => [
    name,
    typeof param.default === 'string' ? { ...param, default: param.default.replace(/\{(\w+)\}/g, chosen) } : param,
  ]);
}

/** A menu of models, with the chosen one's own parameters. */
function ModelEditor({ binding, id, onCommit }: EditorProps): ReactNode {
  const { param, value, level, step } = binding;
  const reference = asReference(value ?? param.default);
  const describe = (type: string) => findType(`${param.prefix ?? ''}${type}`, level) ?? findType(type, level);
  const params = describe(reference.type)?.params ?? {};
  const shortest = (model: typeof reference): Json => (Object.keys(model).length === 1 ? model.type : { ...model });
  const choose = (type: string): void =>
    onCommit(shortest(retyped(reference, type, Object.keys(describe(type)?.params ?? {}))));
  const inner = (name: string, described: ParamDescription): Binding => ({
    name,
    level,
    param: described,
    value: own(reference.params, name),
    judge: () => ({ problems: [] }),
    change(innerValue) {
      const changed = { ...reference, params: { ...reference.params } };
      setEntry(changed, 'params', name, innerValue);
      return binding.change(
        shortest(Object.keys(changed.params ?? {}).length > 0 ? changed : retyped(changed, changed.type, [])),
      );
    },
  });
  const canOpen = step && (describe(reference.type)?.diagram ?? /^\$|\.json$/.test(reference.type));
  return (
    <>
      <div className="value-row">
        <Select id={id} value={reference.type} options={modelOptions(param, level)} onChoose={choose} />
        {canOpen && <IconButton icon={CornerDownRight} label="Open the model" onClick={() => enter(step)} />}
      </div>
      {Object.keys(params).length > 0 && (
        <Section title={`Parameters of ${reference.type}`} isClosed>
          {withChoices(params, reference.params).map(([name, described]) => (
            <Field key={name} binding={inner(name, described)} />
          ))}
        </Section>
      )}
    </>
  );
}

function editorFor({ param, value }: Binding): ComponentType<EditorProps> {
  const shown = value ?? param.default;
  if (param.kind === 'model') return ModelEditor;
  if (typeof shown === 'string' && shown.startsWith('$')) return ValueEditor;
  if (param.kind === 'choice') return ChoiceEditor;
  if (param.kind === 'boolean' && typeof shown !== 'string') return SwitchEditor;
  if (param.kind === 'texts') return LinesEditor;
  if (isCurve(shown)) return TableEditor;
  if (param.kind !== 'json') return isJsonObject(shown) ? JsonEditor : ValueEditor;
  if (isJsonObject(shown) || (shown === undefined && param.doc?.includes('{ "'))) return EntriesEditor;
  if (typeof shown === 'string' || typeof shown === 'number') return ValueEditor;
  const isNames = Array.isArray(shown) && shown.length > 0 && shown.every((item) => typeof item === 'string');
  return isNames ? LinesEditor : JsonEditor;
}

const LONGEST_BESIDE_NAME = 22;
const NARROW_EDITORS: readonly ComponentType<EditorProps>[] = [ValueEditor, ChoiceEditor, SwitchEditor, ModelEditor];

/** One parameter: its name, the editor for its kind, and what is wrong with it. */
export function Field({ binding }: { readonly binding: Binding }): ReactNode {
  const { name, param, value, actions = [] } = binding;
  const id = useId();
  const [draft, setDraft] = useState<{ value: Json | undefined }>();
  const [isRaw, setRaw] = useState(false);
  const verdict = useVerdict(binding, draft);
  const Editor = isRaw ? JsonEditor : editorFor(binding);
  const onCommit = (next: Json | undefined): void => {
    if (JSON.stringify(next) !== JSON.stringify(value)) commit(binding, next);
    setDraft(undefined);
  };
  // A long formula, or a list with something in it, takes the whole width.
  const isEmpty = Editor !== TableEditor && Object.keys(value ?? param.default ?? {}).length === 0;
  const isLong = Editor === ValueEditor && textOf(value).length > LONGEST_BESIDE_NAME;
  const isNarrow = (NARROW_EDITORS.includes(Editor) && !isLong) || (isEmpty && !draft);
  const menu = [
    { title: 'Use the default', isDisabled: value === undefined, run: () => onCommit(undefined) },
    { title: 'Edit as JSON', isChecked: isRaw, run: () => setRaw(!isRaw) },
    ...actions,
  ];
  return (
    <div
      className={`field ${isNarrow ? 'narrow' : ''}`}
      data-param={name}
      data-help={param.doc && `\`${name}\`${showUnit(param.unit) && ` [${showUnit(param.unit)}]`}: ${param.doc}`}
    >
      <label htmlFor={id} title={name} className={value === undefined ? 'muted' : ''}>
        {binding.title ?? name}
      </label>
      <IconButton icon={Ellipsis} label={`More for ${name}`} onClick={dropping(menu)} />
      <Editor
        binding={binding}
        id={id}
        verdict={verdict}
        onDraft={(next) => setDraft({ value: next })}
        onCommit={onCommit}
      />
      <Faults problems={verdict.problems} />
    </div>
  );
}

import { Fragment, type ReactNode, useState } from 'react';
import { asReference, declarationOf, own, PARAM_KINDS, type ParamDeclaration } from '../../core/diagram.ts';
import { addParameter, declareParameter, removeParameter, renameParameter } from '../../core/edits/index.ts';
import { findType } from '../layout/knowledge.ts';
import type { ParamDescription } from '../state/descriptions.ts';
import { editLevel, useDrawing } from '../state/drawing.ts';
import type { Level } from '../state/level.ts';
import type { Binding } from './binding.ts';
import { Field } from './Field.tsx';
import { TextInput } from './TextInput.tsx';

function rename(level: Level, from: string, to: string): boolean {
  const holdsFormulas = (type: string, name: string): boolean => {
    const kind = own(findType(type, level)?.params, name)?.kind ?? (name === 'electrode' ? 'choice' : 'number');
    const isWords = ['choice', 'text', 'texts', 'table'].includes(kind);
    return !isWords || name === 'equations' || name === 'expression';
  };
  return editLevel('Rename parameter', renameParameter(from, to, holdsFormulas));
}

const DECLARED: Readonly<Record<string, ParamDescription>> = {
  kind: { kind: 'choice', options: PARAM_KINDS, default: 'number' },
  unit: { kind: 'text' },
  min: { kind: 'number' },
  max: { kind: 'number' },
  options: { kind: 'texts' },
  doc: { kind: 'text' },
};

function Declaration({ level, name, onRename }: { level: Level; name: string; onRename(to: string): void }): ReactNode {
  const declaration = declarationOf(level.diagram.params?.[name] ?? 0);
  const hasOptions = declaration.kind === 'choice' || declaration.kind === 'model';
  const bind = (field: string): Binding => ({
    name: field,
    level,
    param: DECLARED[field],
    value: declaration[field as keyof ParamDeclaration],
    change: (value) => declareParameter(name, { [field]: value }),
    judge: () => ({ problems: [] }),
  });
  return (
    <div className="stack inset">
      <TextInput
        label="Parameter name"
        text={name}
        onDone={(to) => rename(level, name, to.trim()) && onRename(to.trim())}
      />
      {Object.keys(DECLARED).map(
        (field) => (field !== 'options' || hasOptions) && <Field key={field} binding={bind(field)} />,
      )}
    </div>
  );
}

export function ParameterFields({ level }: { readonly level: Level }): ReactNode {
  const [open, setOpen] = useState<string>();
  const { prefix, parent, diagram } = level;
  return Object.entries(diagram.params ?? {}).map(([name, entry]) => {
    const { default: value, ...declaration } = declarationOf(entry);
    const binding: Binding = {
      name,
      value,
      level,
      param: { kind: 'number', ...declaration },
      change: (next) => declareParameter(name, { default: next }),
      // Inside a subsystem this is only the default, and the block may have been given another value.
      judge: ({ blocks, problems }) => ({
        info: parent ? undefined : own(blocks.get('')?.params, name),
        problems: problems.filter(({ block = '', param }) => block === prefix && param === name),
      }),
      runName: parent ? undefined : name,
      actions: [
        {
          title: 'Name, unit and range',
          isChecked: open === name,
          run: () => setOpen(open === name ? undefined : name),
        },
        { title: 'Delete', run: () => editLevel('Delete parameter', removeParameter(name)) },
      ],
    };
    return (
      <Fragment key={name}>
        <Field binding={binding} />
        {Object.entries(declaration.without ?? {}).map(([lacking, model]) => (
          <small key={lacking} className="muted">
            With no {lacking}, it is {asReference(model).type}.
          </small>
        ))}
        {open === name && <Declaration level={level} name={name} onRename={setOpen} />}
      </Fragment>
    );
  });
}

export function ParametersPanel(): ReactNode {
  const level = useDrawing((drawing) => drawing.level);
  const add = (text: string): unknown => text.trim() && editLevel('Add parameter', addParameter(text.trim(), 1));
  return (
    <div className="stack">
      <p className="muted">
        {level.parent
          ? `These are set on each ${level.type} block, and have these defaults.`
          : 'Any formula in the diagram can use these by name.'}
      </p>
      <ParameterFields level={level} />
      <TextInput
        className="adding"
        label="Add a parameter"
        placeholder="Add a parameter by name"
        text=""
        onDone={add}
      />
    </div>
  );
}

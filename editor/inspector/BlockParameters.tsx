import { type ReactNode, useState } from 'react';
import { isJsonObject, joinPath, own, PARAM_KINDS, type ParamDeclaration } from '../../core/diagram.ts';
import { exposeParameter, freeName, setParam } from '../../core/edits/index.ts';
import { findType } from '../layout/knowledge.ts';
import type { ParamDescription } from '../state/descriptions.ts';
import { editLevel, openLevel } from '../state/drawing.ts';
import { type Level, modelOf } from '../state/level.ts';
import { notify } from '../state/notices.ts';
import type { Binding } from './binding.ts';
import { Field, withChoices } from './Field.tsx';
import { Section } from './parts.tsx';
import { isCurve } from './TableEditor.tsx';

/** A block with many parameters shows this many, and those that it sets. The rest are one click away. */
const ALWAYS_SHOWN = 6;
const MOST_SHOWN_WHOLE = 10;

function expose(level: Level, block: string, name: string, param: ParamDescription): void {
  const { doc, unit, min, max, options, args, prefix } = param;
  const kind = PARAM_KINDS.find((known) => known === param.kind) ?? (param.kind === 'fixed' ? 'number' : 'json');
  const value = own(level.diagram.blocks[block].params, name) ?? param.default;
  const fields = {
    kind: kind === 'number' ? undefined : kind,
    default: value,
    unit,
    min,
    max,
    options,
    args,
    prefix,
    doc,
  };
  const declaration: ParamDeclaration = JSON.parse(JSON.stringify(fields));
  const isTaken = (wish: string): boolean => level.scopes.some((scope) => own(scope.params, wish) !== undefined);
  const exposed = freeName(isTaken(name) || name === 'value' ? `${block}-${name}` : name, isTaken);
  if (editLevel(`Expose ${name}`, exposeParameter(block, name, exposed, declaration))) {
    notify(`"${exposed}" is now a parameter of this ${level.parent ? 'subsystem' : 'diagram'}.`);
  }
}

/** For a block that works on a model: the model's names that one of its lists could hold. */
function namesFor(level: Level, block: string, name: string): string[] {
  if (own(level.knowledge.description(block)?.params, 'model')?.kind !== 'model') return [];
  const model = findType(modelOf(level, block, 'model').type, level);
  if (!model) return [];
  const numbers = Object.keys(model.params).filter((param) => model.params[param].kind === 'number');
  if (name === 'parameters') return numbers;
  return Object.keys(
    /input|disturbance/i.test(name) ? model.ports.inputs : { ...model.ports.outputs, ...model.ports.inputs },
  );
}

function bind(level: Level, block: string, name: string, param: ParamDescription): Binding {
  const path = joinPath(level.prefix, block);
  return {
    name,
    param,
    level,
    value: own(level.diagram.blocks[block].params, name),
    change: (value) => setParam(block, name, value),
    judge: ({ blocks, problems }) => ({
      info: own(blocks.get(path)?.params, name),
      problems: problems.filter((problem) => problem.block === path && problem.param === name),
    }),
    runName: level.isInModel ? undefined : `${path}.${name}`,
    step: level === openLevel() ? `${block}.${name}` : undefined,
    suggestions: namesFor(level, block, name),
    actions:
      level === openLevel() ? [{ title: 'Expose as a parameter', run: () => expose(level, block, name, param) }] : [],
  };
}

/** A block's parameters, and then the values that it gives to parameters which its type lacks. */
export function paramsOf(level: Level, block: string): [string, ParamDescription][] {
  const [given, described = {}] = [level.diagram.blocks[block].params, level.knowledge.description(block)?.params];
  const strays = Object.keys(given ?? {}).filter((name) => !own(described, name));
  return [
    ...withChoices(described, given),
    ...strays.map((name): [string, ParamDescription] => [name, { kind: 'json' }]),
  ];
}

/** Lists that are the columns of one table, as in `lookup` and `profile`. */
const COLUMNS = [
  ['x', 'y'],
  ['times', 'values'],
];

/** The same bindings, with one for a table in the place of its two columns while both are plain numbers. */
function withTable(bindings: readonly Binding[]): readonly Binding[] {
  const named = (wanted: string): Binding | undefined => bindings.find(({ name }) => name === wanted);
  const [x, y] = COLUMNS.map((names) => names.map(named)).find((pair) => pair.every(Boolean)) ?? [];
  if (!x || !y || named('z')) return bindings;
  const value = { x: x.value ?? x.param.default ?? null, y: y.value ?? y.param.default ?? null };
  if (!isCurve(value)) return bindings;
  const table: Binding = {
    name: x.name,
    title: `${x.name}, ${y.name}`,
    level: x.level,
    param: { kind: 'columns', args: [x.name], doc: `${x.param.doc} ${y.param.doc}` },
    value,
    change: (next) => (sheet) => {
      const columns = isJsonObject(next) ? next : {};
      x.change(columns.x)(sheet);
      y.change(columns.y)(sheet);
    },
    judge: (facts) => ({ problems: [...x.judge(facts).problems, ...y.judge(facts).problems] }),
  };
  return bindings.flatMap((binding) => (binding === x ? [table] : binding === y ? [] : [binding]));
}

export function BlockParameters({ level, block }: { readonly level: Level; readonly block: string }): ReactNode {
  const bindings = withTable(paramsOf(level, block).map(([name, param]) => bind(level, block, name, param)));
  // As when it was selected, so that no field moves while it is in use.
  const [given] = useState(level.diagram.blocks[block].params);
  const isSpare = ({ name, param }: Binding, index: number): boolean =>
    bindings.length > MOST_SHOWN_WHOLE &&
    index >= ALWAYS_SHOWN &&
    param.kind !== 'model' &&
    own(given, name) === undefined;
  const spare = bindings.filter(isSpare);
  const fields = (some: readonly Binding[]): ReactNode => some.map((it) => <Field key={it.name} binding={it} />);
  const isWhole = spare.every(({ judge }) => judge(level.facts).problems.length === 0);
  return (
    <>
      {bindings.length > 0 && (
        <Section title="Parameters">{fields(bindings.filter((it) => !spare.includes(it)))}</Section>
      )}
      {spare.length > 0 && (
        <Section title={`${spare.length} more parameters`} isClosed={isWhole}>
          {fields(spare)}
        </Section>
      )}
    </>
  );
}

import { BookPlus, ChartSpline, CircleDot, Copy, CornerDownRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { joinPath, own, PARAM_KINDS, type ParamDeclaration } from '../../core/diagram.ts';
import { exposeParameter, freeName, setBlockField, setParam } from '../../core/edits/index.ts';
import { summaryOf } from '../actions/adding.tsx';
import { renameBlock } from '../actions/arranging.ts';
import { enter, makeOwn, saveToLibrary, swapType, variantsOf } from '../actions/hierarchy.ts';
import { plotOutput, signalPath, toggleRecording } from '../actions/signals.ts';
import { Glyph } from '../canvas/Glyph.tsx';
import { measureOf, type PortShape, type Shape } from '../layout/shapes.ts';
import type { ParamDescription } from '../state/descriptions.ts';
import { useDocument } from '../state/document.ts';
import { editLevel } from '../state/drawing.ts';
import type { Level } from '../state/level.ts';
import { notify } from '../state/notices.ts';
import { useMarks } from '../state/problems.ts';
import type { Binding } from './binding.ts';
import { BlockCell } from './CellPanel.tsx';
import { Field, withChoices } from './Field.tsx';
import { Button, Equation, Faults, IconButton, Section, Select } from './parts.tsx';
import { TextInput } from './TextInput.tsx';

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
    step: `${block}.${name}`,
    actions: [{ title: 'Expose as a parameter of the diagram', run: () => expose(level, block, name, param) }],
  };
}

export function SignalButtons({ output }: { readonly output: string }): ReactNode {
  const path = signalPath(output);
  const isRecorded = useDocument(({ diagram }) => Object.values(diagram.record ?? {}).includes(path ?? ''));
  if (!path) return null;
  return (
    <>
      <IconButton icon={ChartSpline} label={`Plot ${output}`} onClick={() => plotOutput(output)} />
      <IconButton
        icon={CircleDot}
        label={`Record ${output}`}
        isPressed={isRecorded}
        onClick={() => toggleRecording(path)}
      />
    </>
  );
}

function PortRow({ port }: { readonly port: PortShape }): ReactNode {
  return (
    <li title={port.doc}>
      <span className="port-way">{port.side === 'input' ? 'in' : 'out'}</span>
      <span className="grow">
        {port.name} <small className="muted">{measureOf(port)}</small>
      </span>
      {port.side === 'output' && <SignalButtons output={port.end} />}
    </li>
  );
}

export function Title({ shape, children }: { readonly shape: Shape; readonly children?: ReactNode }): ReactNode {
  return (
    <header className="panel-title">
      <Glyph type={shape.type} family={shape.family} />
      <TextInput
        className="title"
        label="Block name"
        text={shape.title}
        onDone={(text) => renameBlock(shape.id, text.trim())}
      />
      {children}
    </header>
  );
}

export function BlockInspector({ level, shape }: { readonly level: Level; readonly shape: Shape }): ReactNode {
  const { id } = shape;
  const block = level.diagram.blocks[id];
  const description = level.knowledge.description(id);
  const strays = Object.keys(block.params ?? {}).filter((name) => !own(description?.params, name));
  const params = [
    ...withChoices(description?.params ?? {}, block.params),
    ...strays.map((name): [string, ParamDescription] => [name, { kind: 'json' }]),
  ];
  const path = joinPath(level.prefix, id);
  const problems = (useMarks().blocks.get(id) ?? []).filter(
    (problem) => problem.block !== path || !params.some(([name]) => name === problem.param),
  );
  const variants = description ? variantsOf(description, level).map(({ type }) => type) : [];
  const isOwn = level.scopes.some((scope) => own(scope.subsystems, shape.type));
  const [, ...paragraphs] = description?.doc.split(/\n\s*\n/) ?? [];
  return (
    <>
      <div className="stack">
        <Title shape={shape} />
        {variants.length > 1 ? (
          <Select label="Type" value={shape.type} options={variants} onChoose={(type) => swapType(id, type)} />
        ) : (
          <code className="mono muted">{block.type}</code>
        )}
        {description && <p className="muted">{summaryOf(description)}</p>}
        {shape.isOff && <p className="muted">Left out for now: it is there only when {JSON.stringify(block.when)}.</p>}
        {shape.isSubsystem && (
          <div className="buttons">
            <Button icon={CornerDownRight} label="Open" onClick={() => enter(id)} />
            {isOwn ? (
              <Button icon={BookPlus} label="Save to my library" onClick={saveToLibrary} />
            ) : (
              <Button icon={Copy} label="Make own copy" onClick={() => makeOwn()} />
            )}
          </div>
        )}
        <Faults problems={problems.slice(0, 3)} />
      </div>
      {params.length > 0 && (
        <Section title="Parameters">
          {params.map(([name, param]) => (
            <Field key={name} binding={bind(level, id, name, param)} />
          ))}
        </Section>
      )}
      {description && paragraphs.length + description.equations.length > 0 && (
        <Section title="How it works">
          {description.equations.map((latex) => (
            <Equation key={latex} latex={latex} />
          ))}
          {paragraphs.map((text) => (
            <p key={text} className="muted">
              {text}
            </p>
          ))}
        </Section>
      )}
      <Section title="Ports">
        <ul className="rows">
          {shape.ports.map((port) => (
            <PortRow key={port.side + port.name} port={port} />
          ))}
        </ul>
      </Section>
      <Section title="Its own cell" isClosed={!block.cell && !block.cellValues}>
        <BlockCell level={level} name={id} />
      </Section>
      <Section title="Description" isClosed={!block.description}>
        <TextInput
          label="Description"
          isMultiline
          text={block.description ?? ''}
          onDone={(text) => editLevel('Describe', setBlockField(id, 'description', text.trim()))}
        />
      </Section>
    </>
  );
}

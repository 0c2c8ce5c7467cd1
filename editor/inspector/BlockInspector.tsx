import { BookPlus, ChartSpline, CircleDot, Copy, CornerDownRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { type Block, joinPath, own } from '../../core/diagram.ts';
import { setBlockField } from '../../core/edits/index.ts';
import type { Problem } from '../../core/problems.ts';
import { summaryOf } from '../actions/adding.tsx';
import { renameBlock } from '../actions/arranging.ts';
import { enter, makeOwn, saveToLibrary, swapType, variantsOf } from '../actions/hierarchy.ts';
import { plotOutput, signalPath, toggleRecording } from '../actions/signals.ts';
import { Glyph } from '../canvas/Glyph.tsx';
import { measureOf, type PortShape, type Shape } from '../layout/shapes.ts';
import { useDocument } from '../state/document.ts';
import { editLevel } from '../state/drawing.ts';
import type { Level } from '../state/level.ts';
import { below, useMarks } from '../state/problems.ts';
import { BlockParameters, paramsOf } from './BlockParameters.tsx';
import type { Binding } from './binding.ts';
import { BlockCell } from './CellPanel.tsx';
import { Field } from './Field.tsx';
import { Button, Equation, Faults, IconButton, Prose, Section, Select } from './parts.tsx';
import { TextInput } from './TextInput.tsx';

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

/** A problem that says which part of the block at `path` it is about. */
function withPlace(problem: Problem, path: string): Problem {
  const place = [below(path, problem.block), problem.port ?? problem.param].filter(Boolean).join('.');
  return place ? { ...problem, message: `${place}: ${problem.message}` } : problem;
}

/** The keys that any block can have. */
const BLOCK_KEYS = {
  copies: { kind: 'integer', doc: 'The block stands for this many like it, and its ports carry a value for each.' },
  each: { kind: 'json', default: {}, doc: 'Number parameters, or `cell.NAME`, with a value for each copy.' },
  when: { kind: 'json', default: {}, doc: "The block is there only while the diagram's parameters have these values." },
} as const;

function BlockKeys({ level, id }: { readonly level: Level; readonly id: string }): ReactNode {
  const block = level.diagram.blocks[id];
  const bind = (name: keyof typeof BLOCK_KEYS): Binding => ({
    name,
    level,
    param: BLOCK_KEYS[name],
    value: block[name],
    change: (value) =>
      setBlockField(id, name, (JSON.stringify(value) === '{}' ? undefined : value) as Block[typeof name]),
    judge: () => ({ problems: [] }),
  });
  return (
    <Section title="Copies and conditions" isClosed={!block.copies && !block.when}>
      {(['copies', 'each', 'when'] as const).map((name) => (
        <Field key={name} binding={bind(name)} />
      ))}
    </Section>
  );
}

export function BlockInspector({ level, shape }: { readonly level: Level; readonly shape: Shape }): ReactNode {
  const { id } = shape;
  const block = level.diagram.blocks[id];
  const description = level.knowledge.description(id);
  const params = paramsOf(level, id);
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
        {description && (
          <p className="muted">
            <Prose text={summaryOf(description)} />
          </p>
        )}
        {shape.isOff && (
          <p className="muted">
            Switched off. Its <code>when</code>, below, names the parameters that switch it on.
          </p>
        )}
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
        <Faults problems={problems.slice(0, 3).map((problem) => withPlace(problem, path))} />
      </div>
      <BlockParameters level={level} block={id} />
      {description && paragraphs.length + description.equations.length > 0 && (
        <Section title="How it works">
          {description.equations.map((latex) => (
            <Equation key={latex} latex={latex} />
          ))}
          {paragraphs.map((text) => (
            <p key={text} className="muted">
              <Prose text={text} />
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
      <BlockKeys level={level} id={id} />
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

import {
  AlignCenterHorizontal,
  AlignCenterVertical,
  AlignEndHorizontal,
  AlignEndVertical,
  AlignHorizontalSpaceBetween,
  AlignStartHorizontal,
  AlignStartVertical,
  AlignVerticalSpaceBetween,
  Group,
  Plus,
  X,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { type InputDeclaration, own } from '../../core/diagram.ts';
import { declarePort, labelWire, setField, splitOwnPort } from '../../core/edits/index.ts';
import { CommandButton } from '../frame/CommandButton.tsx';
import type { PlacedWire } from '../layout/scene.ts';
import { measureOf, type Shape } from '../layout/shapes.ts';
import { runCommand } from '../state/commands.ts';
import { editLevel, useDrawing } from '../state/drawing.ts';
import type { Level } from '../state/level.ts';
import { useMarks } from '../state/problems.ts';
import { shell } from '../state/shell.ts';
import { useView } from '../state/view.ts';
import { BlockInspector, SignalButtons, Title } from './BlockInspector.tsx';
import { BlockParameters } from './BlockParameters.tsx';
import { Field } from './Field.tsx';
import { ParameterFields } from './ParametersPanel.tsx';
import { Button, Faults, IconButton, Section } from './parts.tsx';
import { TextInput } from './TextInput.tsx';

const PORT_FIELDS = {
  unit: { kind: 'text', doc: 'An SI unit. With none, the port takes that of its signal.' },
  doc: { kind: 'text', doc: 'What the port is for.' },
  default: { kind: 'number', doc: 'Its value while nothing drives it.' },
  optional: { kind: 'boolean', doc: 'It may stay unwired, and then so do the ports that it feeds.' },
};

function PortInspector({ level, shape }: { readonly level: Level; readonly shape: Shape }): ReactNode {
  const [side, name] = splitOwnPort(shape.id);
  const declaration: InputDeclaration = own(level.diagram[side], name) ?? {};
  const fields = Object.entries(PORT_FIELDS).slice(0, side === 'inputs' ? undefined : 2);
  return (
    <div className="stack">
      <Title shape={shape} />
      <p className="muted">An {side.slice(0, -1)} of this subsystem.</p>
      <Faults problems={useMarks().blocks.get(shape.id) ?? []} />
      {fields.map(([field, param]) => (
        <Field
          key={field}
          binding={{
            name: field,
            param,
            level,
            value: declaration[field as keyof InputDeclaration],
            change: (value) => declarePort(shape.id, JSON.parse(JSON.stringify({ ...declaration, [field]: value }))),
            judge: () => ({ problems: [] }),
          }}
        />
      ))}
    </div>
  );
}

function WireInspector({ wire: { id, wire, source, isStubbed } }: { readonly wire: PlacedWire }): ReactNode {
  const [from, to, label = ''] = wire;
  return (
    <div className="stack">
      <header className="panel-title">
        <h2 className="grow">{from}</h2>
        <SignalButtons output={from} />
      </header>
      <p className="muted">
        {source.doc} {measureOf(source) && `[${measureOf(source)}] `}It goes to {to}.
      </p>
      <Faults problems={useMarks().wires.get(id) ?? []} />
      <TextInput
        label="Wire label"
        placeholder="Label"
        text={label}
        onDone={(text) => editLevel('Label wire', labelWire(id, text.trim()))}
      />
      <label className="buttons">
        <input type="checkbox" checked={isStubbed} onChange={() => runCommand('stubs')} />
        Draw only a stub at each end
      </label>
    </div>
  );
}

const ALIGN_ICONS = {
  left: AlignStartVertical,
  centre: AlignCenterVertical,
  right: AlignEndVertical,
  top: AlignStartHorizontal,
  middle: AlignCenterHorizontal,
  bottom: AlignEndHorizontal,
  across: AlignHorizontalSpaceBetween,
  down: AlignVerticalSpaceBetween,
};

function SeveralInspector({ count }: { readonly count: number }): ReactNode {
  return (
    <div className="stack">
      <h2>{count} selected</h2>
      <div className="buttons">
        {Object.entries(ALIGN_ICONS).map(([how, icon]) => (
          <CommandButton key={how} id={`align-${how}`} icon={icon} />
        ))}
      </div>
      <Button icon={Group} label="Group into subsystem" onClick={() => runCommand('group')} />
    </div>
  );
}

function Modules({ modules }: { readonly modules: readonly string[] }): ReactNode {
  const change = (next: readonly string[]): unknown =>
    editLevel('Change modules', ({ diagram }) => setField(diagram, 'modules', next.length > 0 ? next : undefined));
  const add = async (): Promise<void> => {
    const path = await shell.chooseFile('module');
    if (path && !modules.includes(path)) change([...modules, path]);
  };
  return (
    <Section title="Custom blocks" isClosed={modules.length === 0}>
      <ul className="rows">
        {modules.map((path) => (
          <li key={path}>
            <span className="grow mono">{path}</span>
            <IconButton icon={X} label={`Remove ${path}`} onClick={() => change(modules.filter((it) => it !== path))} />
          </li>
        ))}
      </ul>
      <Button icon={Plus} label="Add a module" onClick={add} />
    </Section>
  );
}

function DiagramInspector({ level }: { readonly level: Level }): ReactNode {
  const { diagram, parent, path } = level;
  const block = path.at(-1) ?? '';
  const write = (field: 'name' | 'description') => (text: string) =>
    editLevel(`Change ${field}`, (sheet) => setField(sheet.diagram, field, text.trim()));
  return (
    <>
      <div className="stack">
        <TextInput
          className="title"
          label="Diagram name"
          placeholder={level.type || 'Untitled diagram'}
          text={diagram.name ?? ''}
          onDone={write('name')}
        />
        <TextInput
          className="quiet"
          label="Diagram description"
          placeholder="Add a description"
          text={diagram.description ?? ''}
          onDone={write('description')}
        />
      </div>
      {parent && own(parent.diagram.blocks, block) && <BlockParameters level={parent} block={block} />}
      {!parent && diagram.params && (
        <Section title="Parameters">
          <ParameterFields level={level} />
        </Section>
      )}
      {!parent && <Modules modules={diagram.modules ?? []} />}
      <p className="stack muted">
        Select a block to edit it, double-click a subsystem to look inside, or click a wire to plot it.
      </p>
    </>
  );
}

/** Shows whatever is selected, or else the open diagram. */
export function Inspector(): ReactNode {
  const { key, level, shapes, scene } = useDrawing();
  const { blocks, wires, notes } = useView((view) => view.selection);
  const shape = shapes.get(blocks[0]);
  const wire = scene.wires.find(({ id }) => id === wires[0]);
  if (blocks.length + notes.length > 1) return <SeveralInspector count={blocks.length + notes.length} />;
  if (shape?.form === 'terminal') return <PortInspector key={key + shape.id} level={level} shape={shape} />;
  if (shape) return <BlockInspector key={key + shape.id} level={level} shape={shape} />;
  return wire ? <WireInspector key={wire.id} wire={wire} /> : <DiagramInspector key={key} level={level} />;
}

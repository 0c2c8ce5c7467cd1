import { Handle, type NodeProps } from '@xyflow/react';
import { ChevronDown, ChevronUp } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import { removeParts, setNote } from '../../core/edits/index.ts';
import { renameBlock } from '../actions/arranging.ts';
import { textWidth } from '../layout/geometry.ts';
import { noteIndex } from '../layout/scene.ts';
import { measureOf, type PortShape, type Shape } from '../layout/shapes.ts';
import { editDrawing } from '../state/drawing.ts';
import { sentenceOf } from '../state/problems.ts';
import { NOTHING, toggleFold, useView } from '../state/view.ts';
import { type BlockNode, edgeOf, handleId, type NoteNode } from './elements.ts';
import { Glyph, tinted } from './Glyph.tsx';
import { InlineText } from './InlineText.tsx';

export const classes = (...names: readonly unknown[]): string => names.filter(Boolean).join(' ');

function Port({ port, shape, isFlipped }: { port: PortShape; shape: Shape; isFlipped: boolean }): ReactNode {
  const edge = edgeOf(port, isFlipped);
  const measure = measureOf(port);
  const tip = [`${port.name} ${measure}`, port.optional && 'Optional.', port.isRecorded && 'Recorded.', port.doc]
    .filter(Boolean)
    .join('\n');
  const isLoose = port.side === 'input' && !port.isWired && !port.optional;
  return (
    <>
      <Handle
        id={handleId(port)}
        type={port.side === 'output' ? 'source' : 'target'}
        position={edge}
        className={classes('port', port.isWired && 'wired', isLoose && 'loose', port.isRecorded && 'recorded')}
        style={{ top: port.y }}
        data-port={port.end}
        title={tip}
      />
      {shape.form !== 'terminal' && (port.label || port.side === 'output') && (
        <span
          className={classes(
            'port-label',
            edge,
            port.side === 'output' && 'outgoing',
            !port.isWired && !port.isRecorded && 'idle',
          )}
          style={{ top: port.y }}
        >
          {port.label}
          {measure && (shape.form === 'card' || port.side === 'output') && <small>{measure}</small>}
        </span>
      )}
    </>
  );
}

function Fold({ shape: { id, ports, spareCount, isOff } }: { readonly shape: Shape }): ReactNode {
  const folded = ports.filter(({ isFolded }) => isFolded).map(({ name }) => name);
  return (
    <button
      type="button"
      className="fold nodrag"
      tabIndex={-1}
      title={folded.join(', ')}
      onClick={() => toggleFold(id)}
      onDoubleClick={(event) => event.stopPropagation()}
    >
      {folded.length > 0 ? `${isOff ? 'off · ' : ''}${spareCount} ${isOff ? 'ports' : 'more'}` : 'fewer'}
      {folded.length > 0 ? <ChevronDown /> : <ChevronUp />}
    </button>
  );
}

/** From afar the ports cannot be read, so a block shows only its name, as large as fits. */
function Overview({ shape: { title, form, width, height } }: { readonly shape: Shape }): ReactNode {
  const words = title.split(/(?<=\p{Ll})(?=\p{Lu})/u);
  const lines = form === 'card' && words.length > 1 ? [words[0], words.slice(1).join('')] : [title];
  const widest = Math.max(...lines.map((line) => textWidth(line, 1.08)));
  const fontSize = Math.min(24, (width - 16) / widest, (height - 12) / lines.length / 1.15);
  return <span className="overview" style={{ fontSize }} data-text={lines.join('\n')} />;
}

const Body = memo(function Body({ shape, isFlipped, problems }: BlockNode['data']): ReactNode {
  const { id, form, family, title, ports } = shape;
  const isRenaming = useView((view) => view.renaming === id);
  const name = isRenaming ? (
    <InlineText label="Name" text={title} onDone={(text) => renameBlock(id, text)} />
  ) : (
    <b>{title}</b>
  );
  const hasMarks = form === 'chip' && ports.some(({ label }) => label);
  const kinds = [shape.isSubsystem && 'subsystem', shape.isOff && 'off', family === 'unknown' && 'unknown'];
  return (
    <div
      className={classes('block', form, ...kinds, isFlipped && 'flipped', hasMarks && 'marked', problems && 'faulty')}
      style={tinted(family)}
      data-block={id}
    >
      {form === 'terminal' ? (
        <header title={ports[0].doc}>
          {name}
          <small>{measureOf(ports[0])}</small>
        </header>
      ) : (
        <header>
          <Glyph type={shape.type} family={family} />
          <div>
            {name}
            <small>{shape.caption}</small>
          </div>
        </header>
      )}
      {form !== 'terminal' && <Overview shape={shape} />}
      {ports.map(
        (port) => !port.isFolded && <Port key={handleId(port)} port={port} shape={shape} isFlipped={isFlipped} />,
      )}
      {shape.spareCount > 0 && <Fold shape={shape} />}
      {problems && (
        <span className="badge" title={problems.map(sentenceOf).join('\n')}>
          {problems.length > 1 ? problems.length : '!'}
        </span>
      )}
    </div>
  );
});

export const Block = ({ data }: NodeProps<BlockNode>): ReactNode => <Body {...data} />;

export function Note({ id, data: { text } }: NodeProps<NoteNode>): ReactNode {
  const isTyping = useView((view) => view.renaming === id);
  const index = noteIndex(id) as number;
  const write = (typed: string): unknown =>
    editDrawing('Edit note', typed ? setNote(index, { text: typed }) : removeParts({ ...NOTHING, notes: [index] }));
  return (
    <div className="note">{isTyping ? <InlineText label="Note" text={text} isMultiline onDone={write} /> : text}</div>
  );
}

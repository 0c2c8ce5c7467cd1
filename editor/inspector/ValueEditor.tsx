import { FolderOpen, Table2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Json } from '../../core/diagram.ts';
import { showUnit } from '../layout/shapes.ts';
import { shell } from '../state/shell.ts';
import type { EditorProps } from './binding.ts';
import { namesInScope } from './Completions.tsx';
import { IconButton, Select } from './parts.tsx';
import { Slider } from './Slider.tsx';
import { TextInput } from './TextInput.tsx';
import { readTyped, showInfo, textOf } from './values.ts';

/** A number, a quantity, a formula or a text, with what it comes to and a slider where it can be tuned. */
export function ValueEditor({ binding, id, verdict, onDraft, onCommit }: EditorProps): ReactNode {
  const { param, value, level } = binding;
  const [sliding, setSliding] = useState<Json>();
  const isText = param.kind === 'text' || param.kind === 'table';
  const read = (text: string): Json | undefined => (isText ? text.trim() || undefined : readTyped(text));
  const text = textOf(sliding ?? value);
  const { info, problems } = verdict;
  const settled = binding.judge(level.facts).info;
  const isPlain = typeof (sliding ?? value ?? param.default) === 'number' && info === settled;
  const worth = info && !isPlain && sliding === undefined && problems.length === 0 ? showInfo(info) : undefined;
  const browse = async (): Promise<void> => {
    const path = await shell.chooseFile('table');
    if (path) onCommit(path);
  };
  return (
    <>
      <div className="value-row">
        <div className="value-box">
          <TextInput
            id={id}
            text={text}
            placeholder={textOf(param.default)}
            isInvalid={problems.length > 0}
            loadNames={isText ? undefined : () => namesInScope(level)}
            onType={(typed) => onDraft(read(typed))}
            onDone={(typed) => onCommit(read(typed))}
          />
          {isPlain && <span className="value-unit">{showUnit(param.unit ?? info?.unit)}</span>}
        </div>
        {param.kind === 'table' && <IconButton icon={FolderOpen} label="Choose a file" onClick={browse} />}
        {param.kind === 'function' && (
          <IconButton
            icon={Table2}
            label="Use a table"
            onClick={() => onCommit({ x: [0, 1], y: [0, 1].map(() => Number(info?.value ?? 0)) })}
          />
        )}
      </div>
      <div className="value-extras">
        {settled?.tunable && typeof settled.value === 'number' && (
          <Slider
            binding={binding}
            now={settled.value}
            unit={settled.unit}
            onSlide={setSliding}
            onCommit={(slid) => {
              onCommit(slid);
              setSliding(undefined);
            }}
          />
        )}
        {worth && worth !== (text || textOf(param.default)) && <output>= {worth}</output>}
      </div>
    </>
  );
}

export function ChoiceEditor({ binding: { param, value }, id, onCommit }: EditorProps): ReactNode {
  const options = [...(param.default === undefined ? [''] : []), ...(param.options ?? [])];
  return (
    <Select
      id={id}
      value={textOf(value ?? param.default)}
      options={options}
      onChoose={(choice) => onCommit(choice || undefined)}
    />
  );
}

export function SwitchEditor({ binding: { param, value }, id, onCommit }: EditorProps): ReactNode {
  return (
    <input
      id={id}
      type="checkbox"
      checked={Boolean(value ?? param.default)}
      onChange={({ target }) => onCommit(target.checked)}
    />
  );
}

import type { ReactNode } from 'react';
import { type Json, own } from '../../core/diagram.ts';
import { setEntry } from '../../core/edits/index.ts';
import { DEFAULT_TOLERANCE } from '../../runtime/run/settings.ts';
import { LOOP_SOLVERS, METHODS } from '../../runtime/solvers/methods.ts';
import type { ParamDescription } from '../state/descriptions.ts';
import { useTop } from './binding.ts';
import { Field } from './Field.tsx';
import { Section } from './parts.tsx';

const time = (doc: string): ParamDescription => ({ kind: 'number', unit: 's', doc });

const SETTINGS: Readonly<Record<'solver' | 'output', Readonly<Record<string, ParamDescription>>>> = {
  solver: {
    stop: time('When the run ends, such as "2 h". A cycler ends it sooner when its steps are done.'),
    method: { kind: 'choice', options: ['auto', ...Object.keys(METHODS)], default: 'auto' },
    rtol: { kind: 'number', default: DEFAULT_TOLERANCE, doc: 'The relative error allowed in each step.' },
    atol: {
      kind: 'number',
      default: DEFAULT_TOLERANCE,
      doc: "The absolute error allowed in each step, as a share of each state's usual size.",
    },
    step: time('The step of a fixed-step method.'),
    maxStep: time('The longest step of a variable-step method.'),
    loops: {
      kind: 'choice',
      options: Object.keys(LOOP_SOLVERS),
      default: 'newton',
      doc: 'How algebraic loops are solved.',
    },
    loopTolerance: {
      kind: 'number',
      default: DEFAULT_TOLERANCE,
      doc: 'The residual at which shooting or bisection ends.',
    },
  },
  output: {
    every: time('The time between rows. The start, the events and the end are always recorded.'),
    times: { kind: 'vector', unit: 's', doc: 'In place of "every": a list of times, such as [0, 60, 600].' },
  },
};

export function SolverPanel(): ReactNode {
  const level = useTop();
  const method =
    own(METHODS, level.diagram.solver?.method ?? '')?.doc ?? 'With "auto", the method is chosen to suit the diagram.';
  return (['solver', 'output'] as const).map((part) => (
    <Section key={part} title={part === 'solver' ? 'Solver' : 'Rows of the result'}>
      {Object.entries(SETTINGS[part]).map(([name, param]) => (
        <Field
          key={name}
          binding={{
            name,
            param,
            level,
            value: (level.diagram[part] as Record<string, Json> | undefined)?.[name],
            change: (value) => (sheet) => {
              setEntry(sheet.root, part, name, value);
              if (part === 'output' && value !== undefined) sheet.root.output = { [name]: value };
            },
            judge: ({ problems }) => ({ problems: problems.filter(({ param }) => param === `${part}.${name}`) }),
          }}
        />
      ))}
      {part === 'solver' && <p className="muted">{method}</p>}
    </Section>
  ));
}

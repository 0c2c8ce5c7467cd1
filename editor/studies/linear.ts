import { readAmount, readFrequencies, readLinearInputs, splitList } from '../../cli/forms.ts';
import { bodeTable, poleRow, spectraTable, type Table } from '../../cli/linear/tables.ts';
import { InputError, quote } from '../../core/problems.ts';
import { bodeFigure, impedanceFigure } from '../../formats/plot/frequency.ts';
import type { Linearization, PointValue } from '../../runtime/analysis/linear/api.ts';
import { formatQuantity, formatTime } from '../results/format.ts';
import { ifGiven, type Study } from './report.ts';
import type { Form } from './state.ts';

/** Larger matrices are for `cellwire linearize --json`. */
const MOST_STATES_SHOWN = 12;

const listOf = (text: string): string[] => splitList(text, ',');

const pointOf = ({ at, frequencies }: Form['fields']) => ({
  at: ifGiven(at, readAmount),
  frequencies: ifGiven(frequencies, (text) => readFrequencies('Frequencies', text)),
});

function readSoc(text: string): number {
  if (text !== '' && Number(text) >= 0 && Number(text) <= 1) return Number(text);
  throw new InputError(`A state of charge is a number from 0 to 1, not ${quote(text)}.`);
}

export const impedance: Study<'impedance'> = {
  title: 'Impedance',
  about: 'The spectrum of the cell, at rest or at a time of the run.',
  fields: [
    { name: 'socs', label: 'SOC', hint: 'its own, or 0.2, 0.8' },
    { name: 'frequencies', label: 'Frequencies', hint: '1 mHz : 1 kHz' },
    { name: 'at', label: 'At time', hint: 'at rest' },
    { name: 'input', label: 'Current', hint: "the cell's" },
    { name: 'output', label: 'Voltage', hint: "the cell's" },
  ],
  optionsOf: ({ fields }) => ({
    ...pointOf(fields),
    socs: ifGiven(fields.socs, listOf)?.map(readSoc),
    input: ifGiven(fields.input, String),
    output: ifGiven(fields.output, String),
  }),
  report: (spectra) => ({
    figure: impedanceFigure(
      spectra.map((each) => ({ ...each, name: each.soc === undefined ? undefined : `soc ${each.soc}` })),
    ),
    tables: [],
    remarks: spectra.flatMap(({ notes }) => notes),
    csv: () => spectraTable(spectra),
  }),
};

function matrixTables({ states, inputs, outputs, A, B, C, D }: Linearization) {
  const table = (rows: readonly PointValue[], columns: readonly PointValue[], matrix: Linearization['A']): Table => [
    ['', ...columns.map(({ name }) => name)],
    ...rows.map(({ name }, i) => [name, ...matrix[i]]),
  ];
  const tables = {
    A: table(states, states, A),
    B: table(states, inputs, B),
    C: table(outputs, states, C),
    D: table(outputs, inputs, D),
  };
  return Object.entries(tables).flatMap(([title, table]) =>
    table.length > 1 && table[0].length > 1 ? [{ title, table }] : [],
  );
}

export const linearize: Study<'linearize'> = {
  title: 'Linearise',
  about: 'The state space, poles and Bode plot at a point of the run.',
  fields: [
    { name: 'at', label: 'At time', hint: 'the start, or end' },
    { name: 'steady', label: 'Point', options: { '': 'As it is', steady: 'Steady state' } },
    { name: 'inputs', label: 'Inputs', hint: 'ports, parameters' },
    { name: 'outputs', label: 'Outputs', hint: 'those recorded' },
    { name: 'frequencies', label: 'Frequencies', hint: 'around the poles' },
  ],
  optionsOf: ({ fields }) => ({
    ...pointOf(fields),
    ...readLinearInputs(ifGiven(fields.inputs, listOf)),
    outputs: ifGiven(fields.outputs, listOf),
    steady: Boolean(fields.steady),
  }),
  report(model) {
    const { time, states, inputs, outputs, poles, ranks, notes } = model;
    const isSmall = states.length <= MOST_STATES_SHOWN;
    const point = [...inputs, ...outputs, ...(isSmall ? states : [])].map(({ name, value, unit }) => [
      name,
      formatQuantity(value, unit),
    ]);
    return {
      figure: model.responses.length > 0 ? bodeFigure(model) : { panels: [] },
      tables: [
        {
          title: 'Ranks',
          table: [[], ...Object.entries(ranks).map(([name, rank]) => [name, `${rank} of ${states.length}`])],
        },
        { title: 'Poles', table: [['1/s', ''], ...poles.filter(({ imaginary }) => imaginary >= 0).map(poleRow)] },
        { title: `Operating point, at ${formatTime(time, 5)}`, table: [['', 'value'], ...point] },
        ...(isSmall ? matrixTables(model) : []),
      ],
      remarks: [
        ...notes,
        ...(isSmall ? [] : ['"cellwire linearize --json" gives the matrices of a model this large.']),
      ],
      csv: () => bodeTable(model),
    };
  },
};

import type { Command } from 'commander';
import { impedanceFigure } from '../../formats/plot/frequency.ts';
import type { Work } from '../../runtime/analysis/linear/api.ts';
import { measuringImpedance } from '../../runtime/analysis/linear/impedance.ts';
import type { Simulation } from '../../runtime/api.ts';
import { readNumber } from '../options.ts';
import { alignColumns, formatNumber, formatValue } from '../summary.ts';
import { addLinearOptions, analyse, type LinearFlags, pointOptionsOf, type Report } from './shared.ts';
import { type Measured, spectraTable } from './tables.ts';

interface ImpedanceFlags extends LinearFlags {
  readonly soc?: string;
  readonly input?: string;
  readonly output?: string;
}

const MOST_PRINTED = 13;

function formatSpectrum(spectrum: Measured): string[] {
  const { soc, time, current, voltage } = spectrum;
  const [headings, ...rows] = spectraTable([{ ...spectrum, soc: undefined }]);
  const stride = Math.max(1, Math.ceil((rows.length - 1) / (MOST_PRINTED - 1)));
  const shown = rows.filter((_, i) => i % stride === 0 || i === rows.length - 1);
  const point = time === 0 && current === 0 ? 'At rest' : `At ${formatValue(time, 's')}, ${formatValue(current, 'A')}`;
  return [
    `${point}, ${formatValue(voltage, 'V')}${soc === undefined ? '' : `, from a state of charge of ${soc}`}:`,
    ...alignColumns(
      [headings, ...shown].map((row) => row.map((field) => (typeof field === 'string' ? field : formatNumber(field)))),
    ),
    ...(stride > 1 ? [`  --out writes all ${rows.length} frequencies.`] : []),
  ];
}

function* measure(simulation: Simulation, flags: ImpedanceFlags): Work<Report> {
  const socs = flags.soc
    ?.split(',')
    .map((text) => readNumber('--soc', text, 'numbers from 0 to 1', (x) => x >= 0 && x <= 1));
  const options = { ...pointOptionsOf(flags), input: flags.input, output: flags.output };
  const spectra: Measured[] = [];
  for (const soc of socs ?? [undefined])
    spectra.push({ soc, ...(yield* measuringImpedance(simulation, { ...options, soc })) });
  return {
    notes: spectra.flatMap(({ notes }) => notes),
    json: { spectra },
    text: () => spectra.flatMap(formatSpectrum),
    table: () => spectraTable(spectra),
    figure: () => impedanceFigure(spectra.map((each) => ({ ...each, name: socs && `soc ${each.soc}` }))),
  };
}

export function addImpedanceCommand(program: Command): void {
  addLinearOptions(program.command('impedance').description("work out the impedance spectrum of a diagram's cell"))
    .option('--soc <a,b,c>', "one spectrum at each state of charge, in place of the cell's own")
    .option('--input <port>', "the port that takes the current (default: the cell's)")
    .option('--output <signal>', "the voltage (default: the cell's)")
    .option('--out <file>', 'write the spectra: .csv or .json; - is CSV on standard output')
    .option('--plot <file>', 'draw a Nyquist plot, with magnitude and phase, as SVG')
    .action((source: string, flags: ImpedanceFlags) =>
      analyse(source, flags, (simulation) => measure(simulation, flags)),
    );
}

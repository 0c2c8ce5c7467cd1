// Measured data over the results.
import type { DataTable, DataTableOptions } from '../../core/data-table.ts';
import { InputError } from '../../core/problems.ts';
import { chooseFile } from '../files/choose.ts';
import { nameOf } from '../files/paths.ts';
import { ask } from '../files/questions.ts';
import { inspector } from '../host/engines.ts';
import { notify } from '../state/notices.ts';
import { showDock } from '../state/view.ts';
import { type Measurement, useResults } from './state.ts';

export function changeMeasurement(path: string, change: Partial<Measurement>): void {
  useResults.setState(({ measurements }) => ({
    measurements: measurements.map((each) => (each.path === path ? { ...each, ...change } : each)),
  }));
}

export function removeMeasurement(path: string): void {
  useResults.setState(({ measurements }) => ({ measurements: measurements.filter((each) => each.path !== path) }));
}

/** Reads a table, and asks for the sign of its current where the file leaves that open. */
async function readAsking(path: string, options: DataTableOptions): Promise<[DataTable, DataTableOptions] | undefined> {
  try {
    return [await inspector.ask('table', { path, options }), options];
  } catch (error) {
    const [problem] = error instanceof InputError ? error.problems : [];
    if (options.discharge || !problem?.hint?.includes('"discharge"')) throw error;
    const discharge = await ask({
      title: `Which sign has a discharge in ${nameOf(path)}?`,
      text: problem.message,
      choices: [
        { answer: 'negative', label: 'Negative' },
        { answer: 'positive', label: 'Positive' },
      ],
    });
    return discharge && readAsking(path, { ...options, discharge });
  }
}

/** Draws a data file over the results, or reads one again with other answers. */
export async function overlayFile(path: string, answers: DataTableOptions = {}): Promise<void> {
  const [table, options] = (await readAsking(path, answers)) ?? [];
  if (!table || !options) return;
  const { measurements } = useResults.getState();
  if (measurements.some((each) => each.path === path)) changeMeasurement(path, { table, options });
  else useResults.setState({ measurements: [...measurements, { path, table, options, start: 0, pairs: new Map() }] });
  if (useResults.getState().view === 'studies') notify(`${nameOf(path)} is overlaid, and can be fitted.`);
  else useResults.setState({ view: 'time' });
  showDock('results');
}

export async function chooseAndOverlay(): Promise<void> {
  const path = await chooseFile('table');
  if (path) await overlayFile(path);
}

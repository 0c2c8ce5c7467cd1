import { defer, type Observable, type ObservableInput, startWith, switchMap } from 'rxjs';
import type { Diagram } from '../../core/diagram.ts';
import { allParameters } from '../../runtime/analysis/ranking.ts';
import type { Simulation } from '../../runtime/api.ts';
import { compile, inspect } from '../../runtime/index.ts';
import { findModules } from '../../workspace/modules.ts';
import { saveCell } from '../../workspace/save-cell.ts';
import { sameSubstance } from '../run/changes.ts';
import { describeInspection, describeLibrary } from '../state/descriptions.ts';
import type { RunRequest, Started, TaskName, Tasks } from './messages.ts';
import { type Compiled, tuningFor } from './reuse.ts';
import { runStudy } from './studies.ts';
import type { Workspace } from './workspace.ts';

export type TaskTable = { [Name in TaskName]: (input: Tasks[Name]['input']) => ObservableInput<Tasks[Name]['output']> };

export function createTasks(workspace: Workspace, pause: () => Promise<void> | undefined): TaskTable {
  let kept: Compiled | undefined;

  async function prepare({ diagram, set }: RunRequest) {
    const reused = kept && tuningFor(kept, diagram, set);
    if (kept && reused) return { simulation: kept.simulation, tuning: reused, compiled: false };
    kept = { diagram, simulation: await workspace.use((environment) => compile(diagram, environment)) };
    const tuning = tuningFor(kept, diagram, set);
    // A slider on a value that shapes the equations.
    const simulation = tuning ? kept.simulation : await workspace.use((around) => compile(diagram, around, { set }));
    return { simulation, tuning, compiled: true };
  }

  async function compileExactly(diagram: Diagram): Promise<Simulation> {
    if (!kept || !sameSubstance(kept.diagram, diagram))
      kept = { diagram, simulation: await workspace.use((environment) => compile(diagram, environment)) };
    return kept.simulation;
  }

  function run(request: RunRequest): Observable<Tasks['run']['output']> {
    const probes = Object.fromEntries(request.probes.map((path) => [path, path]));
    const record = request.probes.length > 0 ? { ...request.diagram.record, ...probes } : undefined;
    return defer(() => prepare(request)).pipe(
      switchMap(({ simulation, tuning, compiled }) => {
        const started: Started = { type: 'started', compiled, notes: simulation.notes, channels: simulation.channels };
        return simulation.run({ set: tuning, record, pause }).pipe(startWith(started));
      }),
    );
  }

  return {
    library: () => workspace.use(({ library }) => describeLibrary(library)),
    modules: (diagram) => workspace.use((around) => findModules(diagram, around).map(({ specifier }) => specifier)),
    cell: (nameOrPath) => workspace.use((environment) => environment.cell(nameOrPath)),
    table: ({ path, options }) => workspace.use((environment) => environment.table(path, undefined, options)),
    async inspect(diagram) {
      const facts = describeInspection(await workspace.use((environment) => inspect(diagram, environment)));
      return { ...facts, problems: [...workspace.problems, ...facts.problems] };
    },
    run,
    tunables: (diagram) =>
      workspace.use((environment) => {
        const simulation = compile(diagram, environment);
        return allParameters({ diagram, environment }, simulation).map((name) => {
          const { value, unit } = simulation.parameter(name);
          return { name, value: value as number, unit };
        });
      }),
    study: ({ diagram, request }) => runStudy(workspace, diagram, () => compileExactly(diagram), request),
    saveCell: (subject) => workspace.use((environment) => saveCell({ ...subject, environment }, workspace.read)),
  };
}

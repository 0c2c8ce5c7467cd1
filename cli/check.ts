import type { Command } from 'commander';
import { reportFailure, tell } from './failure.ts';
import { loadProject } from './load.ts';
import { addDiagramOptions, type DiagramFlags, loadOptionsOf } from './options.ts';
import { countOf } from './summary.ts';

async function check(sources: readonly string[], flags: DiagramFlags): Promise<void> {
  const options = loadOptionsOf(flags);
  for (const source of sources) {
    try {
      const project = await loadProject(source, options);
      const { notes, unknowns } = project.compile();
      for (const note of notes) tell(`note: ${note}`);
      const blocks = Object.keys(project.diagram.blocks).length;
      console.log(`${project.file}: ok (${countOf(blocks, 'block')}, ${countOf(unknowns, 'unknown')})`);
    } catch (error) {
      reportFailure(error);
    }
  }
}

export function addCheckCommand(program: Command): void {
  const command = program
    .command('check')
    .description('validate and compile diagrams, and run nothing')
    .argument('<diagram...>', 'files, or names of bundled examples');
  addDiagramOptions(command).action(check);
}

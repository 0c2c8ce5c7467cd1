// The user's own subsystems, which every diagram's palette offers.
import { create } from 'zustand';
import type { Diagram } from '../../core/diagram.ts';
import { readDiagram, writeDiagram } from '../../formats/diagram.ts';
import { host } from '../host/client.ts';
import { describeType, type TypeDescription } from '../state/descriptions.ts';
import { notify } from '../state/notices.ts';
import { slug } from './paths.ts';
import { ask } from './questions.ts';
import { forgetSources, LIBRARY_FOLDER, LIBRARY_PREFIX } from './sources.ts';

export const useUserLibrary = create<{ readonly subsystems: ReadonlyMap<string, TypeDescription> }>(() => ({
  subsystems: new Map(),
}));

export async function loadUserLibrary(): Promise<void> {
  const subsystems = new Map<string, TypeDescription>();
  for (const { name } of await host.list(LIBRARY_FOLDER).catch(() => [])) {
    if (!name.endsWith('.json')) continue;
    try {
      const diagram = readDiagram((await host.read(`${LIBRARY_FOLDER}/${name}`)).bytes, name);
      const type = LIBRARY_PREFIX + name;
      subsystems.set(type, { ...describeType(type, diagram), family: 'my library' });
    } catch (error) {
      notify(`Your library: ${(error as Error).message}`, 'error');
    }
  }
  useUserLibrary.setState({ subsystems });
}

/** Gives the type that now names the subsystem, or undefined if it was not saved. */
export async function saveSubsystem(name: string, diagram: Diagram): Promise<string | undefined> {
  const file = `${slug(name)}.json`;
  if (await host.stamp(`${LIBRARY_FOLDER}/${file}`)) {
    const answer = await ask({
      title: `Replace ${file} in your library?`,
      text: 'Saved diagrams that use it keep their own copies.',
      choices: [{ answer: 'replace', label: 'Replace', primary: true }],
    });
    if (!answer) return undefined;
  }
  await host.write(`${LIBRARY_FOLDER}/${file}`, writeDiagram(diagram));
  forgetSources();
  await loadUserLibrary();
  return LIBRARY_PREFIX + file;
}

export async function removeSubsystem(type: string): Promise<void> {
  const file = type.slice(LIBRARY_PREFIX.length);
  const answer = await ask({
    title: `Delete ${file} from your library?`,
    text: 'Saved diagrams that use it keep their own copies.',
    choices: [{ answer: 'delete', label: 'Delete', primary: true }],
  });
  if (!answer) return;
  await host.remove(`${LIBRARY_FOLDER}/${file}`);
  forgetSources();
  await loadUserLibrary();
}

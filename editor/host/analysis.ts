import type { Diagram } from '../../core/diagram.ts';
import { useUserLibrary } from '../files/library.ts';
import { settleModules, useModules } from '../files/modules.ts';
import { useSurroundings } from '../files/sources.ts';
import { substanceOf } from '../run/changes.ts';
import { useAnalysis } from '../state/analysis.ts';
import type { Facts, TypeDescription } from '../state/descriptions.ts';
import { useDocument } from '../state/document.ts';
import { problemsOf, type Surroundings } from '../worker/messages.ts';
import { inspector } from './engines.ts';
import { oneAtATime } from './one-at-a-time.ts';

export const inspectDiagram = (diagram: Diagram): Promise<Facts> =>
  inspector.ask('inspect', diagram).catch((error) => ({ problems: problemsOf(error), blocks: new Map() }));

let types: { readonly of: Surroundings['modules']; readonly library: Map<string, TypeDescription> } | undefined;
let last: { readonly key: string; readonly facts: Facts } | undefined;

function publishLibrary(): void {
  if (types) useAnalysis.setState({ library: new Map([...types.library, ...useUserLibrary.getState().subsystems]) });
}

async function refreshLibrary(): Promise<void> {
  const { modules } = useSurroundings.getState();
  if (types && types.of === modules) return;
  types = { of: modules, library: await inspector.ask('library', null).catch(() => types?.library ?? new Map()) };
  publishLibrary();
}

function keyOf(diagram: Diagram): string {
  // A subsystem's facts hold its insides, with their layout.
  return JSON.stringify([useSurroundings.getState().revision, substanceOf(diagram), diagram.subsystems]);
}

const analyse = oneAtATime(async () => {
  const { diagram, generation } = useDocument.getState();
  if (last?.key !== keyOf(diagram)) {
    await settleModules();
    await refreshLibrary();
    const key = keyOf(diagram);
    const facts = await inspectDiagram(diagram);
    last = { key, facts: { ...facts, problems: [...useModules.getState().problems, ...facts.problems] } };
  }
  if (generation === useDocument.getState().generation) useAnalysis.setState({ facts: last.facts, inspected: diagram });
});

/** Keeps the library and the facts about the document up to date. */
export function startAnalysis(): void {
  for (const store of [useDocument, useSurroundings]) store.subscribe(() => void analyse());
  useUserLibrary.subscribe(publishLibrary);
  analyse();
}

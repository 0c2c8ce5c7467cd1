// Custom modules: bundled by the host, and handed to the workers only once the user trusts their code.
import { create } from 'zustand';
import type { Bundle } from '../../cli/edit/protocol.ts';
import type { Problem } from '../../core/problems.ts';
import { host } from '../host/client.ts';
import { inspector } from '../host/engines.ts';
import { oneAtATime } from '../host/one-at-a-time.ts';
import { useDocument } from '../state/document.ts';
import { pathIn } from './paths.ts';
import { ask } from './questions.ts';
import { readList, rememberIn } from './settings.ts';
import { forgetSources, stamps, useSurroundings } from './sources.ts';
import { baseFolder, titleOf, useFile } from './state.ts';

const TRUSTED = 'trusted.json';
const MOST_TRUSTED = 500;

interface ModulesState {
  /** The user was asked, and said no. */
  readonly refused: boolean;
  readonly problems: readonly Problem[];
  /** The code's files, but for installed packages, as paths from the document. */
  readonly sources: readonly string[];
}

const NONE: ModulesState = { refused: false, problems: [], sources: [] };
export const useModules = create<ModulesState>(() => NONE);

/** The answer for the open document, which holds while its author goes on editing the same modules. */
let verdict: { readonly about: string; readonly trusted: boolean } | undefined;
let loaded = { about: '', revision: -1, names: [] as readonly string[] };

const isPath = (specifier: string): boolean => /^([./]|\w:)/.test(specifier);

async function isTrusted(names: readonly string[], bundle: Bundle, about: string): Promise<boolean> {
  if ((await readList(TRUSTED)).includes(bundle.digest)) return true;
  if (verdict?.about === about) return verdict.trusted;
  const answer = await ask({
    title: `Trust the code in ${titleOf(useFile.getState().path)}?`,
    text: 'It has custom blocks, which are programs. Load them only if you trust where they came from.',
    items: [...names.filter((name) => !isPath(name)), ...bundle.sources],
    choices: [{ answer: 'trust', label: 'Trust and load', primary: true }],
    isGrave: true,
    refusal: 'Leave them out',
  });
  return answer === 'trust';
}

async function watch(paths: readonly string[]): Promise<void> {
  for (const source of paths.map((path) => pathIn(baseFolder(), path))) stamps.set(source, await host.stamp(source));
}

async function load(names: readonly string[], about: string): Promise<[state: ModulesState, code?: string]> {
  if (names.length === 0) return [NONE];
  // Watched even if they cannot be bundled, so that mending one loads it.
  const known = [...names.filter(isPath), ...useModules.getState().sources];
  await watch(known);
  try {
    const bundle = await host.bundle({ folder: baseFolder(), modules: names });
    const { sources, code, digest } = bundle;
    await watch(sources);
    verdict = { about, trusted: await isTrusted(names, bundle, about) };
    if (verdict.trusted) {
      await rememberIn(TRUSTED, digest, MOST_TRUSTED);
      return [{ ...NONE, sources }, code];
    }
    const hint = 'To load them, choose "Trust custom blocks" in the File menu.';
    return [{ sources, refused: true, problems: [{ message: 'The custom blocks were left out.', hint }] }];
  } catch (error) {
    const problems = (error as Error).message.split('\n').map((message) => ({ message }));
    return [{ ...useModules.getState(), problems }];
  }
}

/** Resolves once the workers have the modules that the document now lists, or the user has refused them. */
export const settleModules = oneAtATime(async () => {
  const { diagram, generation } = useDocument.getState();
  const { revision } = useSurroundings.getState();
  const names = await inspector.ask('modules', diagram).catch(() => loaded.names);
  const about = JSON.stringify([generation, names]);
  if (about === loaded.about && revision === loaded.revision) return;
  const [state, modules] = await load(names, about);
  if (generation !== useDocument.getState().generation) return;
  useModules.setState(state);
  const isNew = modules !== useSurroundings.getState().modules;
  loaded = { about, names, revision: isNew ? revision + 1 : revision };
  if (isNew) useSurroundings.setState((now) => ({ modules, revision: now.revision + 1 }));
});

export function askForTrustAgain(): void {
  verdict = undefined;
  forgetSources();
}

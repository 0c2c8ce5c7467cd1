import type { BlockType } from '../../core/block.ts';
import type { Environment } from '../../core/environment.ts';
import { InputError, type Problem } from '../../core/problems.ts';
import { createEnvironment } from '../../workspace/environment.ts';
import { importBlocks } from '../../workspace/modules.ts';
import { type FileAnswer, problemsOf, type Surroundings } from './messages.ts';

export interface Workspace {
  /** What went wrong while the custom modules loaded. */
  readonly problems: readonly Problem[];
  /** Only for use inside `use`. */
  read(path: string): Uint8Array;
  /** Does `work`, and does it again for as long as it asks for files that have not been fetched. */
  use<T>(work: (environment: Environment) => T): Promise<T>;
}

function loadBlocks(code: string): Promise<BlockType[]> {
  const address = URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));
  return importBlocks(() => import(address)).finally(() => URL.revokeObjectURL(address));
}

/** The compiler reads files synchronously, but a worker has to wait for them. */
export async function openWorkspace(
  { modules }: Surroundings,
  fetchFile: (path: string) => Promise<FileAnswer>,
): Promise<Workspace> {
  const files = new Map<string, FileAnswer>();
  const missed = new Set<string>();
  const problems: Problem[] = [];
  let blocks: BlockType[] = [];
  try {
    if (modules) blocks = await loadBlocks(modules);
  } catch (error) {
    problems.push(...problemsOf(error));
  }

  function read(path: string): Uint8Array {
    const answer = files.get(path);
    if (answer instanceof Uint8Array) return answer;
    if (answer === undefined) missed.add(path);
    throw new InputError(answer ?? `${path} has not been fetched.`);
  }
  const environment = createEnvironment({ blocks, read });

  return {
    problems,
    read,
    async use(work) {
      for (;;) {
        missed.clear();
        try {
          const result = work(environment);
          if (missed.size === 0) return result;
        } catch (error) {
          if (missed.size === 0) throw error;
        }
        await Promise.all([...missed].map(async (path) => files.set(path, await fetchFile(path))));
      }
    },
  };
}

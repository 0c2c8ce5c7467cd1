import { USER } from '../../cli/edit/protocol.ts';
import { host } from '../host/client.ts';

/** One of the editor's own JSON files. These are conveniences, so one that is lost or damaged is simply absent. */
export async function readSetting<T>(name: string): Promise<T | undefined> {
  try {
    return JSON.parse(new TextDecoder().decode((await host.read(`${USER}/${name}`)).bytes));
  } catch {
    return undefined;
  }
}

export async function readList(name: string): Promise<string[]> {
  const list = await readSetting(name);
  return Array.isArray(list) ? list.filter((item) => typeof item === 'string') : [];
}

/** Puts an item first in a list of bounded length. */
export async function rememberIn(name: string, item: string, longest: number): Promise<void> {
  const others = (await readList(name)).filter((other) => other !== item);
  await host.write(`${USER}/${name}`, JSON.stringify([item, ...others].slice(0, longest), null, 2)).catch(() => {});
}

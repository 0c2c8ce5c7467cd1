import { notify } from '../state/notices.ts';

const MOST_LINES = 4;

/** Makes an action tell the user when it fails, and give undefined. */
export function reporting<Args extends unknown[], Result>(
  action: (...args: Args) => Promise<Result>,
): (...args: Args) => Promise<Result | undefined> {
  return (...args) =>
    action(...args).catch((error: Error) => {
      const lines = error.message.split('\n');
      const more = lines.length > MOST_LINES ? [`And ${lines.length - MOST_LINES} more.`] : [];
      notify([...lines.slice(0, MOST_LINES), ...more].join('\n'), 'error');
      return undefined;
    });
}

// A Web Worker that does one task at a time for the page.
import { from, type Subscription, switchMap } from 'rxjs';
import { type FileAnswer, type FromWorker, problemsOf, type TaskName, type ToWorker } from './messages.ts';
import { createTasks, type TaskTable } from './tasks.ts';
import { openWorkspace } from './workspace.ts';

const send = (message: FromWorker): void => postMessage(message);

const awaitedFiles = new Map<string, ((answer: FileAnswer) => void)[]>();
let tasks: Promise<TaskTable>;
let current: Subscription | undefined;
let pause: { readonly over: Promise<void>; readonly end: () => void } | undefined;

function fetchFile(path: string): Promise<FileAnswer> {
  send({ type: 'need', path });
  return new Promise((resolve) => awaitedFiles.set(path, [...(awaitedFiles.get(path) ?? []), resolve]));
}

function setPaused(paused: boolean): void {
  pause?.end();
  let end = (): void => undefined;
  const over = new Promise<void>((resolve) => (end = resolve));
  pause = paused ? { over, end } : undefined;
}

function begin(name: TaskName, input: unknown): void {
  let problems: ReturnType<typeof problemsOf> | undefined;
  current = from(tasks)
    .pipe(switchMap((table) => from(table[name](input as never))))
    .subscribe({
      next: (output) => send({ type: 'output', output }),
      error: (error) => (problems = problemsOf(error)),
    });
  current.add(() => {
    setPaused(false);
    send({ type: 'end', problems });
  });
}

addEventListener('message', ({ data: message }: MessageEvent<ToWorker>) => {
  switch (message.type) {
    case 'surroundings':
      tasks = openWorkspace(message.surroundings, fetchFile).then((opened) => createTasks(opened, () => pause?.over));
      break;
    case 'task':
      begin(message.name, message.input);
      break;
    case 'file':
      awaitedFiles.get(message.path)?.shift()?.(message.answer);
      break;
    case 'pause':
      setPaused(message.paused && current?.closed === false);
      break;
    case 'cancel':
      current?.unsubscribe();
  }
});

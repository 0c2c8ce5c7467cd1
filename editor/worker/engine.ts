import { firstValueFrom, Observable, type Subscriber } from 'rxjs';
import { InputError } from '../../core/problems.ts';
import type { FileAnswer, FromWorker, Surroundings, TaskName, Tasks, ToWorker } from './messages.ts';

export interface EngineOptions {
  surroundings(): Surroundings;
  readFile(path: string): Promise<FileAnswer>;
  /** A task that takes longer fails. */
  readonly timeLimitMs?: number;
}

interface Job {
  readonly name: TaskName;
  readonly input: unknown;
  readonly subscriber: Subscriber<unknown>;
}

/** Long enough for a compile to end, as a new worker would have to warm up and compile all over again. */
const CANCEL_PATIENCE_MS = 10_000;

/** The page's handle on a worker. Tasks take turns, and a worker that stops answering is replaced. */
export class Engine {
  private worker?: Worker;
  private told?: Surroundings;
  private readonly queue: Job[] = [];
  private active?: Job;
  private watchdog?: ReturnType<typeof setTimeout>;

  constructor(private readonly options: EngineOptions) {}

  /** Unsubscribing cancels the task. A failure is an `InputError`. */
  stream<Name extends TaskName>(name: Name, input: Tasks[Name]['input']): Observable<Tasks[Name]['output']> {
    return new Observable((subscriber) => {
      const job = { name, input, subscriber };
      this.queue.push(job);
      this.advance();
      return () => {
        if (this.active !== job) return;
        this.send({ type: 'cancel' });
        this.expectEnd(CANCEL_PATIENCE_MS);
      };
    });
  }

  ask<Name extends TaskName>(name: Name, input: Tasks[Name]['input']): Promise<Tasks[Name]['output']> {
    return firstValueFrom(this.stream(name, input));
  }

  /** Starts the worker ahead of its first task. */
  warmUp(): void {
    if (this.worker) return;
    this.worker = new Worker('worker.js', { type: 'module' });
    this.worker.onmessage = ({ data }) => this.receive(data);
    this.worker.onerror = ({ message }) =>
      this.abandon(`The simulation's worker failed: ${message ?? 'it did not load'}.`);
  }

  setPaused(paused: boolean): void {
    this.send({ type: 'pause', paused });
  }

  /** Replaces the worker unless its task ends within the given time. */
  expectEnd(ms: number): void {
    clearTimeout(this.watchdog);
    const message = `There was no answer in ${ms / 1000} s. Does a custom block loop for ever?`;
    if (this.active) this.watchdog = setTimeout(() => this.abandon(message), ms);
  }

  private send(message: ToWorker): void {
    this.worker?.postMessage(message);
  }

  private discardWorker(): void {
    this.worker?.terminate();
    this.worker = this.told = undefined;
  }

  private abandon(message: string): void {
    this.discardWorker();
    this.finish(new InputError(message));
  }

  private advance(): void {
    while (this.queue[0]?.subscriber.closed) this.queue.shift();
    if (this.active || this.queue.length === 0) return;
    const surroundings = this.options.surroundings();
    // A module's code cannot be unloaded, and must not outlast the diagram that was trusted with it.
    if (this.told?.modules && this.told.modules !== surroundings.modules) this.discardWorker();
    this.warmUp();
    if (this.told !== surroundings) this.send({ type: 'surroundings', surroundings });
    this.told = surroundings;
    const [{ name, input }] = this.queue;
    this.active = this.queue.shift();
    this.send({ type: 'task', name, input });
    if (this.options.timeLimitMs) this.expectEnd(this.options.timeLimitMs);
  }

  private finish(error?: InputError): void {
    clearTimeout(this.watchdog);
    const subscriber = this.active?.subscriber;
    this.active = undefined;
    if (error) subscriber?.error(error);
    else subscriber?.complete();
    this.advance();
  }

  private async receive(message: FromWorker): Promise<void> {
    if (message.type === 'output') return this.active?.subscriber.next(message.output);
    if (message.type === 'end') return this.finish(message.problems && new InputError(message.problems));
    const { worker } = this;
    const answer = await this.options.readFile(message.path);
    if (worker === this.worker) this.send({ type: 'file', path: message.path, answer });
  }
}

import { create } from 'zustand';
import type { FileQuestion } from '../electron/bridge.ts';

export interface Choice<Answer extends string> {
  readonly answer: Answer;
  readonly label: string;
  readonly primary?: boolean;
}

export interface Question<Answer extends string = string> {
  readonly title: string;
  readonly text: string;
  /** Such as the names of files. */
  readonly items?: readonly string[];
  readonly choices: readonly Choice<Answer>[];
  /** No stray key may answer it, so the way out has the focus. */
  readonly isGrave?: boolean;
  /** The label of the way out; by default, Cancel. */
  readonly refusal?: string;
}

export interface Asking<Subject, Answer> {
  readonly id: number;
  readonly subject: Subject;
  answer(answer: Answer | undefined): void;
}

interface Dialogs {
  /** The first is on show. */
  readonly questions: readonly Asking<Question, string>[];
  readonly chooser?: Asking<FileQuestion, string | File>;
}

export const useDialogs = create<Dialogs>(() => ({ questions: [] }));

let count = 0;

/** Asks the user, in a dialog. Undefined means that they backed out. */
export function ask<const Answer extends string>(subject: Question<Answer>): Promise<Answer | undefined> {
  return new Promise((resolve) => {
    const id = ++count;
    const answer = (given: string | undefined): void => {
      useDialogs.setState(({ questions }) => ({ questions: questions.filter((each) => each.id !== id) }));
      resolve(given as Answer | undefined);
    };
    useDialogs.setState(({ questions }) => ({ questions: [...questions, { id, subject, answer }] }));
  });
}

/** Shows the page's own file chooser. It gives a path, or a file from outside the host's folder. */
export function browse(subject: FileQuestion): Promise<string | File | undefined> {
  useDialogs.getState().chooser?.answer(undefined);
  return new Promise((resolve) => {
    const answer = (given: string | File | undefined): void => {
      useDialogs.setState({ chooser: undefined });
      resolve(given);
    };
    useDialogs.setState({ chooser: { id: ++count, subject, answer } });
  });
}

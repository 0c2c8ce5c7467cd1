import { create } from 'zustand';
import type { Diagram } from '../../core/diagram.ts';
import type { Problem } from '../../core/problems.ts';
import type { Progress } from '../../runtime/analysis/linear/api.ts';
import type { StudyKind } from '../worker/studies.ts';
import type { Report } from './report.ts';

/** A form as it is typed: its fields by name, and its rows, each of a parameter's name and then its columns. */
export interface Form {
  readonly fields: Readonly<Record<string, string>>;
  readonly rows: readonly (readonly string[])[];
}

export interface Outcome {
  readonly diagram: Diagram;
  readonly report?: Report;
  readonly notes: readonly string[];
  readonly problems: readonly Problem[];
  readonly wasStopped?: boolean;
}

export interface StudiesState {
  readonly kind: StudyKind;
  readonly forms: Partial<Readonly<Record<StudyKind, Form>>>;
  readonly outcomes: Partial<Readonly<Record<StudyKind, Outcome>>>;
  /** One study runs at a time. */
  readonly running?: Omit<Progress, 'type'> & { readonly kind: StudyKind };
}

export const EMPTY_FORM: Form = { fields: {}, rows: [['']] };
export const NO_STUDIES: StudiesState = { kind: 'impedance', forms: {}, outcomes: {} };

export const useStudies = create<StudiesState>(() => NO_STUDIES);

export function changeForm(change: Partial<Form>): void {
  useStudies.setState(({ kind, forms }) => ({
    forms: { ...forms, [kind]: { ...(forms[kind] ?? EMPTY_FORM), ...change } },
  }));
}

export function changeOutcome(kind: StudyKind, change: Partial<Outcome>): void {
  useStudies.setState(({ outcomes }) => ({ outcomes: { ...outcomes, [kind]: { ...outcomes[kind], ...change } } }));
}

import { produce } from 'immer';
import { useEffect, useState } from 'react';
import type { Json } from '../../core/diagram.ts';
import type { SheetEdit } from '../../core/edits/index.ts';
import type { Problem } from '../../core/problems.ts';
import type { ParameterInfo } from '../../runtime/api.ts';
import type { Facts, ParamDescription } from '../state/descriptions.ts';
import { edit, useDocument } from '../state/document.ts';
import { editLevel, openLevel, useDrawing } from '../state/drawing.ts';
import { type Level, onLevel } from '../state/level.ts';
import type { MenuItem } from '../state/popup.ts';
import { shell } from '../state/shell.ts';

export interface Verdict {
  readonly info?: ParameterInfo;
  readonly problems: readonly Problem[];
}

/** Ties a field to one value of the document. */
export interface Binding {
  readonly name: string;
  /** Shown in the name's place. */
  readonly title?: string;
  readonly param: ParamDescription;
  /** Undefined while it is left to its default. */
  readonly value: Json | undefined;
  /** The diagram that has the value. */
  readonly level: Level;
  change(value: Json | undefined): SheetEdit;
  /** What an inspection says about the value. */
  judge(facts: Facts): Verdict;
  /** Its name in a run's `set`, if a slider can preview it. */
  readonly runName?: string;
  /** For a `model`: the step of a path that opens it. */
  readonly step?: string;
  /** Names to offer for a list's items or a record's keys. */
  readonly suggestions?: readonly string[];
  readonly actions?: readonly MenuItem[];
}

export const topOf = (level: Level): Level => (level.parent ? topOf(level.parent) : level);

export const useTop = (): Level => useDrawing(({ level }) => topOf(level));

export function commit({ name, level, change }: Binding, value: Json | undefined): void {
  const isOpen = JSON.stringify(level.path) === JSON.stringify(openLevel().path);
  if (isOpen) editLevel(`Change ${name}`, change(value));
  else edit(`Change ${name}`, onLevel(level, change(value)));
}

const PAUSE_MS = 150;

/** The verdict on the value or, while another is being typed, on the diagram as it would be with that one. */
export function useVerdict(binding: Binding, draft: { readonly value: Json | undefined } | undefined): Verdict {
  const [trial, setTrial] = useState<Facts>();
  const key = draft && JSON.stringify([draft.value]);
  // A binding is made anew at each render, and only the draft counts.
  useEffect(() => {
    if (!draft || binding.level.isInModel) return setTrial(undefined);
    let isCurrent = true;
    const timer = setTimeout(async () => {
      const changed = produce(useDocument.getState().diagram, onLevel(binding.level, binding.change(draft.value)));
      const facts = await shell.inspect(changed);
      if (isCurrent) setTrial(facts);
    }, PAUSE_MS);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [key]);
  return binding.judge((draft && trial) ?? binding.level.facts);
}

/** What every kind of editor gets. */
export interface EditorProps {
  readonly binding: Binding;
  readonly id: string;
  readonly verdict: Verdict;
  /** Has a value checked without changing the document. */
  onDraft(value: Json | undefined): void;
  onCommit(value: Json | undefined): void;
}

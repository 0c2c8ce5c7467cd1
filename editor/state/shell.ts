import type { ComponentType } from 'react';
import type { Cell } from '../../core/cell.ts';
import type { Diagram } from '../../core/diagram.ts';
import type { Facts } from './descriptions.ts';

/** What the page needs from around it: files, the worker and results. */
export interface Shell {
  /** Called once, before the first render. */
  start(): void;

  /** Fills the window below the toolbar while the view's `page` is `start`. */
  readonly StartPage: ComponentType;
  /** In the toolbar: the file's name, with a mark for unsaved work. */
  readonly FileTitle: ComponentType;
  /** In the toolbar: run, pause, stop, progress and live mode. */
  readonly RunControls: ComponentType;
  /** Fills the dock's Results tab. */
  readonly Results: ComponentType;
  /** Dialogs, and the target for dropped files. */
  readonly Overlays: ComponentType;

  /** Plots an output, by its path from the top of the document, such as `cell.negativeParticle.surface`. */
  plotSignal(path: string): void;
  /** Inspects another diagram than the document, among the document's files and custom blocks. */
  inspect(diagram: Diagram): Promise<Facts>;
  /** Reads a built-in cell, or a BPX file. */
  readCell(nameOrPath: string): Promise<Cell>;
  /** Asks for a file, and gives its path relative to the document, or undefined if the user gives up. */
  chooseFile(kind: 'cell' | 'table' | 'subsystem' | 'module'): Promise<string | undefined>;
  /** Saves a subsystem to the user's library, and gives the type that now names it, or undefined. */
  saveSubsystem(name: string, diagram: Diagram): Promise<string | undefined>;
}

/** Set once, by the page's entry point. */
export let shell: Shell;

export function connectShell(given: Shell): void {
  shell = given;
  shell.start();
}

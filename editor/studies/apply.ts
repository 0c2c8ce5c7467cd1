import { declarationOf, type Json, own, splitPort } from '../../core/diagram.ts';
import { declareParameter, onSheet, setParam } from '../../core/edits/index.ts';
import type { Values } from '../../runtime/analysis/subject.ts';
import { nameOf } from '../files/paths.ts';
import { borrowFile } from '../files/sources.ts';
import { inspector } from '../host/engines.ts';
import { useAnalysis } from '../state/analysis.ts';
import { edit, useDocument } from '../state/document.ts';
import { notify } from '../state/notices.ts';

const DIGITS = 7;

const rounded = (value: Json): Json =>
  Array.isArray(value) ? value.map(rounded) : typeof value === 'number' ? Number(value.toPrecision(DIGITS)) : value;

/** Writes fitted values into the document, as one step to undo. Those of the cell go into a copy of its BPX file. */
export async function applyValues(set: Values): Promise<void> {
  const { diagram } = useDocument.getState();
  const { blocks } = useAnalysis.getState().facts;
  const isOfBlock = (name: string): boolean => {
    const [block, param] = splitPort(name);
    return own(diagram.blocks, block) !== undefined && own(blocks.get(block)?.description?.params, param) !== undefined;
  };
  const isOwn = (name: string): boolean => own(diagram.params, name) !== undefined;
  const others = Object.keys(set).filter((name) => !isOwn(name) && !isOfBlock(name));
  const saved = others.length > 0 && diagram.cell ? await inspector.ask('saveCell', { diagram, set }) : undefined;
  const left = others.filter((name) => saved?.unsaved.includes(name) ?? true);
  const stem = nameOf(diagram.cell ?? '').replace(/(-fitted(-\d+)?)?(\.\w+)?$/, '');
  const cell =
    saved && left.length < others.length && (await borrowFile(new File([saved.text], `${stem}-fitted.json`)));

  edit('Apply the fit', (draft) => {
    if (cell) draft.cell = cell;
    for (const [name, value] of Object.entries(set)) {
      if (isOfBlock(name)) onSheet([], setParam(...splitPort(name), rounded(value)))(draft);
      if (!isOwn(name)) continue;
      // A parameter whose unit was only in its value must not lose it.
      const { unit: declared } = declarationOf(own(diagram.params, name) as Json);
      const unit = declared ? undefined : blocks.get('')?.params[name]?.unit;
      const written = unit && unit !== '1' && typeof value === 'number' ? `${rounded(value)} ${unit}` : rounded(value);
      onSheet([], declareParameter(name, { default: written }))(draft);
    }
  });
  if (left.length > 0)
    notify(
      `These lie inside a subsystem, or have no place in a BPX file, so set them yourself: ${left.join(', ')}.`,
      'error',
    );
  else notify(cell ? `Applied. The cell is now ${cell}, which is saved beside the diagram.` : 'Applied.');
}

import './inspector.css';
import './fields.css';
import { type ComponentType, type ReactNode, type SyntheticEvent, useEffect, useState } from 'react';
import { type PanelTab, useView } from '../state/view.ts';
import { CellPanel } from './CellPanel.tsx';
import { Inspector } from './Inspector.tsx';
import { ParametersPanel } from './ParametersPanel.tsx';
import { Prose } from './parts.tsx';
import { RecordPanel } from './RecordPanel.tsx';
import { SolverPanel } from './SolverPanel.tsx';

const PANELS: Readonly<Record<PanelTab, ComponentType>> = {
  Inspector,
  Parameters: ParametersPanel,
  Cell: CellPanel,
  Solver: SolverPanel,
  Record: RecordPanel,
};

/** The help of the field that is pointed at or typed in stands in a strip of its own, so that no field moves for it. */
function WithHelp({ children }: { readonly children: ReactNode }): ReactNode {
  const [help, setHelp] = useState<string>();
  useEffect(() => useView.subscribe(() => setHelp(undefined)), []);
  const helpOf = (element: EventTarget | null) =>
    (element as Element | null)?.closest<HTMLElement>('[data-help]')?.dataset.help;
  const show = ({ target }: SyntheticEvent): void => setHelp(helpOf(target) ?? helpOf(document.activeElement));
  return (
    <>
      <div
        className="panel-body"
        role="tabpanel"
        onFocus={show}
        onPointerOver={show}
        onPointerLeave={() => setHelp(undefined)}
      >
        {children}
      </div>
      {help && (
        <p className="field-help">
          <Prose text={help} />
        </p>
      )}
    </>
  );
}

export function Panels({ width }: { readonly width: number }): ReactNode {
  const open = useView((view) => view.panel);
  const Panel = PANELS[open];
  return (
    <aside className="side-panels" style={{ width }}>
      <div className="tab-bar" role="tablist">
        {(Object.keys(PANELS) as PanelTab[]).map((panel) => (
          <button
            key={panel}
            type="button"
            role="tab"
            aria-selected={panel === open}
            onClick={() => useView.setState({ panel })}
          >
            {panel}
          </button>
        ))}
      </div>
      <WithHelp>
        <Panel />
      </WithHelp>
    </aside>
  );
}

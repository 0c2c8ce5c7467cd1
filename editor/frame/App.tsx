import './frame.css';
import './popup.css';
import { ReactFlowProvider } from '@xyflow/react';
import { type ReactNode, useState } from 'react';
import { Canvas } from '../canvas/Canvas.tsx';
import { Panels } from '../inspector/Panels.tsx';
import { dismiss, useNotices } from '../state/notices.ts';
import { shell } from '../state/shell.ts';
import { useView } from '../state/view.ts';
import { Breadcrumbs } from './Breadcrumbs.tsx';
import { Contained } from './Contained.tsx';
import { Dock } from './Dock.tsx';
import { Palette } from './Palette.tsx';
import { Popup } from './Popup.tsx';
import { Splitter } from './Splitter.tsx';
import { Toolbar } from './Toolbar.tsx';

function Workbench(): ReactNode {
  const showsPalette = useView((view) => view.showsPalette);
  const showsPanels = useView((view) => view.showsPanels);
  const dock = useView((view) => view.dock);
  const [panelWidth, setPanelWidth] = useState(330);
  const [heights, setHeights] = useState({ results: Math.round(0.46 * innerHeight), problems: 200 });
  const dockHeight = heights[dock ?? 'results'];
  return (
    <div className="workbench">
      {showsPalette && <Palette />}
      <main>
        <Breadcrumbs />
        <Contained>
          <ReactFlowProvider>
            <Canvas />
          </ReactFlowProvider>
        </Contained>
        {dock && (
          <Splitter
            label="Height of the dock"
            edge="bottom"
            size={dockHeight}
            onResize={(size) => setHeights({ ...heights, [dock]: size })}
          />
        )}
        <Contained>
          <Dock height={dockHeight} />
        </Contained>
      </main>
      {showsPanels && (
        <Contained>
          <Splitter label="Width of the inspector" edge="right" size={panelWidth} onResize={setPanelWidth} />
          <Panels width={panelWidth} />
        </Contained>
      )}
    </div>
  );
}

function Notices(): ReactNode {
  const { notices } = useNotices();
  return (
    <div className="notices" role="status">
      {notices.map(({ id, text, tone }) => (
        <button key={id} type="button" className={`notice ${tone}`} onClick={() => dismiss(id)}>
          {text}
        </button>
      ))}
    </div>
  );
}

export function App(): ReactNode {
  const page = useView((view) => view.page);
  return (
    <div className="app">
      <Toolbar />
      {page === 'start' ? <shell.StartPage /> : <Workbench />}
      <shell.Overlays />
      <Popup />
      <Notices />
    </div>
  );
}

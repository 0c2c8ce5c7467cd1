import type { ReactNode } from 'react';
import { shell } from '../state/shell.ts';
import { useView } from '../state/view.ts';

export function App(): ReactNode {
  const page = useView((view) => view.page);
  return (
    <div style={{ display: 'grid', gridTemplateRows: '44px 1fr', height: '100vh' }}>
      <header style={{ display: 'flex', alignItems: 'center', justifyContent: 'space-between' }}>
        <shell.FileTitle />
        <shell.RunControls />
      </header>
      {page === 'start' ? (
        <shell.StartPage />
      ) : (
        <div style={{ alignSelf: 'end', width: 900, height: 320 }}>
          <shell.Results />
        </div>
      )}
      <shell.Overlays />
    </div>
  );
}

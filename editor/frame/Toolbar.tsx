import { Moon, PanelBottom, PanelLeft, PanelRight, Redo2, Sun, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { type MenuName, useCommands } from '../state/commands.ts';
import { useDocument } from '../state/document.ts';
import { closePopup, showPopup, usePopup } from '../state/popup.ts';
import { shell } from '../state/shell.ts';
import { useView } from '../state/view.ts';
import { CommandButton } from './CommandButton.tsx';
import { itemsOf } from './menus.ts';

const MENUS: readonly MenuName[] = ['File', 'Edit', 'Diagram', 'View', 'Run', 'Help'];

function MenuBar(): ReactNode {
  const commands = [...useCommands((state) => state.commands).values()];
  const open = usePopup(({ popup }) => (popup && 'owner' in popup ? popup.owner : undefined));
  const show = (name: MenuName, button: HTMLElement): void => {
    const { left, bottom } = button.getBoundingClientRect();
    showPopup({ at: [left, bottom + 4], owner: name, items: itemsOf((_, { menu }) => menu === name) });
  };
  return (
    <nav className="menu-bar">
      {MENUS.filter((name) => commands.some(({ menu }) => menu === name)).map((name) => (
        <button
          key={name}
          type="button"
          aria-haspopup="menu"
          aria-expanded={open === name}
          onClick={({ currentTarget }) => (open === name ? closePopup() : show(name, currentTarget))}
          onPointerEnter={({ currentTarget }) => open && open !== name && show(name, currentTarget)}
        >
          {name}
        </button>
      ))}
    </nav>
  );
}

export function Toolbar(): ReactNode {
  const isEditing = useView((view) => view.page === 'editor');
  const theme = useView((view) => view.theme);
  const canUndo = useDocument(({ past }) => past.length > 0);
  const canRedo = useDocument(({ future }) => future.length > 0);
  return (
    <header className="toolbar">
      <div>
        <button
          type="button"
          className="brand"
          title="Examples and recent files"
          onClick={() => useView.setState({ page: 'start' })}
        >
          <img src="icon.svg" alt="" />
          Cellwire
        </button>
        <MenuBar />
        {isEditing && <CommandButton id="undo" icon={Undo2} isDisabled={!canUndo} />}
        {isEditing && <CommandButton id="redo" icon={Redo2} isDisabled={!canRedo} />}
      </div>
      <div>
        <shell.FileTitle />
      </div>
      <div>
        {isEditing && (
          <>
            <shell.RunControls />
            <hr />
            <CommandButton id="palette" icon={PanelLeft} />
            <CommandButton id="dock" icon={PanelBottom} />
            <CommandButton id="panels" icon={PanelRight} />
          </>
        )}
        <CommandButton id="theme" icon={theme === 'dark' ? Sun : Moon} />
      </div>
    </header>
  );
}

import './styles/theme.css';
import './styles/controls.css';
import { createRoot } from 'react-dom/client';
import { EDITING_COMMANDS } from './actions/commands.ts';
import { App } from './frame/App.tsx';
import { searchCommands } from './frame/menus.ts';
import { listenForShortcuts } from './frame/shortcuts.ts';
import { followTheme, switchTheme } from './frame/theme.ts';
import { shell } from './host/index.ts';
import { registerCommands } from './state/commands.ts';
import { connectShell } from './state/shell.ts';

registerCommands([
  ...EDITING_COMMANDS,
  { id: 'theme', title: 'Switch between light and dark', menu: 'View', group: 'theme', run: switchTheme },
  {
    id: 'commands',
    title: 'Search commands and shortcuts…',
    menu: 'Help',
    keys: ['Mod+K'],
    whileTyping: true,
    run: searchCommands,
  },
]);
followTheme();
listenForShortcuts();
connectShell(shell);
createRoot(document.getElementById('root') as HTMLElement).render(<App />);

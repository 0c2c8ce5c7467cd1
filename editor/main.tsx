import './styles/theme.css';
import './styles/controls.css';
import { createRoot } from 'react-dom/client';
import { App } from './frame/App.tsx';
import { shell } from './host/index.ts';
import { connectShell } from './state/shell.ts';

connectShell(shell);
createRoot(document.body.appendChild(document.createElement('div'))).render(<App />);

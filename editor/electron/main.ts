import * as electron from 'electron';
import { startApp } from './app.ts';

// Not awaited: Electron becomes ready only after this module has finished loading.
startApp(electron, process);

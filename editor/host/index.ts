import { loadDiagram } from '../state/document.ts';
import type { Shell } from '../state/shell.ts';
import { addressedFile } from './address.ts';
import { host } from './client.ts';

const unavailable = (): Promise<never> => Promise.reject(new Error('There is no worker.'));

export const shell: Shell = {
  async start() {
    const file = addressedFile();
    if (file) loadDiagram(JSON.parse(new TextDecoder().decode((await host.read(file)).bytes)));
  },
  StartPage: () => null,
  FileTitle: () => null,
  RunControls: () => null,
  Results: () => null,
  Overlays: () => null,
  plotSignal() {},
  inspect: unavailable,
  readCell: unavailable,
  chooseFile: unavailable,
  saveSubsystem: unavailable,
};

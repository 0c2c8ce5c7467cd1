import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { CHANNELS, type DesktopBridge } from './bridge.ts';

// Each function names its own channel, and no object of Electron's, not even an event, reaches the page.
const bridge: DesktopBridge = {
  chooseFile: (question) => ipcRenderer.invoke(CHANNELS.chooseFile, question),
  placeOf: (file) => ipcRenderer.invoke(CHANNELS.dropped, webUtils.getPathForFile(file)),
  setMenus: (entries) => void ipcRenderer.invoke(CHANNELS.setMenus, entries),
  setDocument: (status) => void ipcRenderer.invoke(CHANNELS.setDocument, status),
  listen(listener) {
    ipcRenderer.on(CHANNELS.event, (_source, event) => listener(event));
    ipcRenderer.invoke(CHANNELS.listening);
  },
};

contextBridge.exposeInMainWorld('cellwireDesktop', bridge);

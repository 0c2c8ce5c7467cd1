import type { DesktopBridge } from '../electron/bridge.ts';

/** What the desktop app's preload offers; undefined in a browser. */
export const desktop = (globalThis as { cellwireDesktop?: DesktopBridge }).cellwireDesktop;

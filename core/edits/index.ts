// Every change that the editor makes to a diagram. None needs a browser.
export * from './blocks.ts';
export * from './fragments.ts';
export * from './hierarchy.ts';
export * from './history.ts';
export * from './parameters.ts';
export * from './ports.ts';
export * from './sheet.ts';

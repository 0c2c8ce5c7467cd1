/** A script that is compiled from V8's cache cannot `import()`, so the command's build puts the launcher's own here. */
export const importUrl = <T>(url: string): Promise<T> => import(url);

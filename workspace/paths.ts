const ROOT = /^(?:[A-Za-z]:\/|\/\/?)/;

/**
 * Where `path` leads from the file `from`, both being relative to the top diagram's folder. The result has forward
 * slashes and no needless `.` or `..`, so one file has one spelling.
 */
export function resolvePath(path: string, from = ''): string {
  const written = path.replaceAll('\\', '/');
  const joined = ROOT.test(written) ? written : from.slice(0, from.lastIndexOf('/') + 1) + written;
  const root = ROOT.exec(joined)?.[0] ?? '';
  const parts: string[] = [];
  for (const part of joined.slice(root.length).split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '' && part !== '.') parts.push(part);
  }
  return root + parts.join('/');
}

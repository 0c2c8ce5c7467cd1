// What the editor's page and its host agree on. The page imports this file, so it uses nothing of Node's.
// A path is absolute, with forward slashes, or starts with one of the two names below.

/** The shipped diagrams, which cannot be written to. */
export const EXAMPLES = '@examples';
/** The user's own folder of settings, drafts and saved subsystems. */
export const USER = '@user';

export const TOKEN_HEADER = 'x-cellwire-token';
export const MAX_FILE_BYTES = 256 * 2 ** 20;

export interface Session {
  /** Where file choosers start. In a browser, nothing outside it can be reached. */
  readonly folder: string;
}

export interface FolderEntry {
  readonly name: string;
  readonly isFolder: boolean;
  /** In milliseconds since 1970. */
  readonly modified: number;
}

export interface BundleRequest {
  /** The folder of the diagram that lists the modules. */
  readonly folder: string;
  readonly modules: readonly string[];
}

export interface Bundle {
  /** For `importBlocks`. */
  readonly code: string;
  /** Changes when the code does, so that trust can be tied to it. */
  readonly digest: string;
  /** The files that went into it, but for installed packages, as paths from the folder. */
  readonly sources: readonly string[];
}

export const STATUS = { badRequest: 400, forbidden: 403, missing: 404, changed: 412, tooLarge: 413 } as const;

/** A request that the host turned down, in words for the user. */
export class HostError extends Error {
  override readonly name = 'HostError';

  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

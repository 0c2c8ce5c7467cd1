// The address's fragment carries the host's token and the open file, so that a reload comes back to the same place.

const parameters = (): URLSearchParams => new URLSearchParams(location.hash.slice(1));

export const token = parameters().get('token') ?? '';

export const addressedFile = (): string | undefined => parameters().get('open') ?? undefined;

export function addressFile(open: string | undefined): void {
  history.replaceState(null, '', `#${new URLSearchParams(open ? { token, open } : { token })}`);
}

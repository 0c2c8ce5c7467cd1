import { Component, type ReactNode } from 'react';

/** Keeps a failure to draw inside one pane, so that the document can still be undone and saved. */
export class Contained extends Component<{ readonly children: ReactNode }, { readonly error?: unknown }> {
  override state: { readonly error?: unknown } = {};

  static getDerivedStateFromError = (error: unknown) => ({ error });

  override render(): ReactNode {
    if (this.state.error === undefined) return this.props.children;
    return (
      <div className="stack" style={{ flex: 1 }} role="alert">
        <p className="fault">This pane could not be drawn, but your work is safe. {String(this.state.error)}</p>
        <button type="button" className="button" onClick={() => this.setState({ error: undefined })}>
          Try again
        </button>
      </div>
    );
  }
}

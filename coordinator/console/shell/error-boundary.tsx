import { Component, type ReactElement, type ReactNode } from 'react';
import { useLocation } from 'wouter';
import { Page } from '../parts/page.js';

/** A fault in one page leaves the navigation working, and is forgotten at the next address. */
export function ErrorBoundary({ children }: { readonly children: ReactNode }): ReactElement {
  const [path] = useLocation();
  return <Boundary path={path}>{children}</Boundary>;
}

interface Props {
  readonly path: string;
  readonly children: ReactNode;
}

interface State {
  readonly path: string;
  readonly hasFailed: boolean;
}

class Boundary extends Component<Props, State> {
  override state = { path: this.props.path, hasFailed: false };

  static getDerivedStateFromError(): Partial<State> {
    return { hasFailed: true };
  }

  static getDerivedStateFromProps({ path }: Props, state: State): State {
    return path === state.path ? state : { path, hasFailed: false };
  }

  override render(): ReactNode {
    if (!this.state.hasFailed) {
      return this.props.children;
    }
    return (
      <Page title="Something went wrong">
        <div className="notice bad" role="alert">
          <span>The console failed to show this page. If reloading does not help, please report it.</span>
          <button type="button" onClick={() => location.reload()}>
            Reload
          </button>
        </div>
      </Page>
    );
  }
}

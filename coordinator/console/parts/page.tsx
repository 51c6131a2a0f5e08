import { type ReactElement, type ReactNode, useEffect } from 'react';

interface PageProps {
  readonly title: string;
  /** One quiet line under the title. */
  readonly summary?: ReactNode;
  /** Buttons and filters, to the right of the title. */
  readonly actions?: ReactNode;
  /** For the tab and the browser's history, if the title would give a value away. */
  readonly tabTitle?: string;
  readonly children: ReactNode;
}

export function Page({ title, summary, actions, tabTitle = title, children }: PageProps): ReactElement {
  useEffect(() => {
    document.title = `${tabTitle} · Matchtree`;
  }, [tabTitle]);
  return (
    <>
      <header className="page-heading">
        <div>
          <h1>{title}</h1>
          {summary !== undefined && <p className="quiet">{summary}</p>}
        </div>
        {actions !== undefined && <div className="row">{actions}</div>}
      </header>
      {children}
    </>
  );
}

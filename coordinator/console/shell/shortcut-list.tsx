import { type ReactElement, useRef } from 'react';
import { useShortcuts } from '../parts/shortcuts.js';

const SHORTCUTS: Readonly<Record<string, readonly (readonly [key: string, action: string])[]>> = {
  Anywhere: [
    ['/', 'Go to the enquiry form'],
    ['?', 'Show this list'],
  ],
  Enquiries: [
    ['Enter', 'Ask, from any field'],
    ['Shift+Enter', 'Add another value to a field'],
    ['Esc', 'Leave the form for the results'],
    ['t', 'Show or hide the trees'],
    ['n', 'Start a new enquiry'],
  ],
  Reviews: [
    ['c', 'Confirm the pair'],
    ['r', 'Reject it'],
    ['o', 'Reopen it'],
    ['n', 'Write a note'],
    ['j', 'Next pair'],
    ['k', 'Previous pair'],
    ['u', 'Undo'],
  ],
};

export function ShortcutList(): ReactElement {
  const dialog = useRef<HTMLDialogElement>(null);
  const show = (): void => dialog.current?.showModal();
  useShortcuts({ '?': show });
  return (
    <>
      <button
        type="button"
        className="shortcut-button"
        aria-label="Keyboard shortcuts"
        title="Keyboard shortcuts"
        onClick={show}
      >
        <kbd>?</kbd>
      </button>
      <dialog ref={dialog} className="shortcut-list" aria-labelledby="shortcut-title" closedby="any">
        <div className="stack">
          <form method="dialog" className="row apart">
            <h2 id="shortcut-title">Keyboard shortcuts</h2>
            <button>Close</button>
          </form>
          {Object.entries(SHORTCUTS).map(([place, shortcuts]) => (
            <section key={place}>
              <h3>{place}</h3>
              <dl>
                {shortcuts.map(([key, action]) => (
                  <div key={key}>
                    <dt>
                      <kbd>{key}</kbd>
                    </dt>
                    <dd>{action}</dd>
                  </div>
                ))}
              </dl>
            </section>
          ))}
        </div>
      </dialog>
    </>
  );
}

import './confirm.css';
import { useMutation } from '@tanstack/react-query';
import { type ReactElement, type ReactNode, useId, useRef } from 'react';
import { Failure } from './states.js';

interface ConfirmProps {
  /** On the button that asks, and on the one that agrees. */
  readonly verb: string;
  readonly subject: string;
  readonly act: () => Promise<unknown>;
  /** What will follow. */
  readonly children: ReactNode;
}

/** A button that asks before it acts. */
export function Confirm({ verb, subject, act, children }: ConfirmProps): ReactElement {
  const id = useId();
  const dialog = useRef<HTMLDialogElement>(null);
  const action = useMutation({ mutationFn: act });
  const close = (): void => dialog.current?.close();
  return (
    <>
      <button type="button" aria-label={`${verb} ${subject}`} onClick={() => dialog.current?.showModal()}>
        {verb}
      </button>
      <dialog ref={dialog} className="confirm panel" aria-labelledby={id} onClose={action.reset}>
        <div className="stack">
          <h2 id={id}>
            {verb} {subject}?
          </h2>
          <p>{children}</p>
          <Failure error={action.error} />
          <div className="row">
            <button type="button" onClick={close}>
              Cancel
            </button>
            <button
              type="button"
              className="primary"
              disabled={action.isPending}
              onClick={() => action.mutate(undefined, { onSuccess: close })}
            >
              {verb}
            </button>
          </div>
        </div>
      </dialog>
    </>
  );
}

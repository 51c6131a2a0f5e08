import './dialog-form.css';
import { useMutation } from '@tanstack/react-query';
import { createContext, type ReactElement, type ReactNode, use, useId, useRef, useState } from 'react';
import { Failure } from './states.js';

const DialogContext = createContext<{ titleId?: string; close?: () => void }>({});

interface DialogButtonProps {
  readonly text: string;
  /** For screen readers, where the text alone does not tell this button from its like. */
  readonly label?: string;
  readonly className?: string;
  /** A `DialogForm`. It exists only while it is open, so it always starts afresh. */
  readonly children: ReactNode;
}

export function DialogButton({ text, label, className, children }: DialogButtonProps): ReactElement {
  const titleId = useId();
  const dialog = useRef<HTMLDialogElement>(null);
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button type="button" className={className} aria-label={label} onClick={() => setOpen(true)}>
        {text}
      </button>
      {isOpen && (
        <dialog
          ref={(element) => {
            dialog.current = element;
            element?.showModal();
          }}
          className="dialog-form panel"
          aria-labelledby={titleId}
          onClose={() => setOpen(false)}
        >
          <DialogContext value={{ titleId, close: () => dialog.current?.close() }}>{children}</DialogContext>
        </dialog>
      )}
    </>
  );
}

interface DialogFormProps {
  readonly title: string;
  readonly verb: string;
  /** Undefined until the form can be sent. If it fails, the form stays as it was filled in. */
  readonly act: (() => Promise<unknown>) | undefined;
  readonly children: ReactNode;
}

export function DialogForm({ title, verb, act, children }: DialogFormProps): ReactElement {
  const { titleId, close } = use(DialogContext);
  const action = useMutation({ mutationFn: async () => act?.() });
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        action.mutate(undefined, { onSuccess: close });
      }}
    >
      <h2 id={titleId}>{title}</h2>
      {children}
      <Failure error={action.error} />
      <footer className="row">
        <button type="button" onClick={close}>
          Cancel
        </button>
        <button className="primary" disabled={act === undefined || action.isPending}>
          {verb}
        </button>
      </footer>
    </form>
  );
}

import type { ReactElement } from 'react';
import mark from '../mark.svg';

export function Brand(): ReactElement {
  return (
    <span className="brand">
      <img src={mark} alt="" width={22} height={22} />
      Matchtree
    </span>
  );
}

import { InvalidArgumentError } from 'commander';
import { ADDRESS_FORM, parseAddress } from '../../core/runtime/address.js';

const HIGHEST_PORT = 65_535;

export function addressArgument(text: string): string {
  if (parseAddress(text) === undefined) {
    throw new InvalidArgumentError(ADDRESS_FORM);
  }
  return text;
}

export function portArgument(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > HIGHEST_PORT) {
    throw new InvalidArgumentError(`Write a port from 1 to ${HIGHEST_PORT}, or 0 for any that is free.`);
  }
  return Number(text);
}

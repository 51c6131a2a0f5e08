import type { ReactElement } from 'react';
import type { JobRequest } from '../../../api/schemas/jobs.js';
import { useSites } from '../../api/lists.js';
import { Field, Select } from '../../parts/field.js';
import { Failure } from '../../parts/states.js';

interface Settings {
  /** Undefined for all of them. */
  readonly sites: string[] | undefined;
  readonly purpose: string;
  readonly numMatches: string;
  readonly leastPercent: string;
  readonly dateOrder: '' | 'dmy' | 'mdy';
  readonly decimal: '' | 'point' | 'comma';
  readonly latestYear: string;
  readonly reuse: boolean;
}

export const USUAL_SETTINGS: Settings = {
  sites: undefined,
  purpose: '',
  numMatches: '5',
  leastPercent: '',
  dateOrder: '',
  decimal: '',
  latestYear: '',
  reuse: false,
};

const DATE_ORDERS = [
  ['', 'Not stated'],
  ['dmy', 'Day first (31/01)'],
  ['mdy', 'Month first (01/31)'],
] as const;

const DECIMALS = [
  ['', 'Not stated'],
  ['point', 'Point (1,234.5)'],
  ['comma', 'Comma (1.234,5)'],
] as const;

export function requestOf(settings: Settings): Partial<JobRequest> {
  const { sites, purpose, numMatches, leastPercent, dateOrder, decimal, latestYear, reuse } = settings;
  return {
    sites,
    reuse,
    purpose: purpose.trim(),
    numMatches: Number(numMatches),
    scoreThreshold: leastPercent === '' ? undefined : Number(leastPercent) / 100,
    dateOrder: dateOrder === '' ? undefined : dateOrder,
    decimal: decimal === '' ? undefined : decimal,
    latestYear: latestYear === '' ? undefined : Number(latestYear),
  };
}

interface JobSettingsProps {
  readonly value: Settings;
  readonly onChange: (value: Settings) => void;
}

export function JobSettings({ value, onChange }: JobSettingsProps): ReactElement {
  const listing = useSites();
  const sites = listing.data ?? [];
  const chosen = value.sites ?? sites.map(({ name }) => name);
  const change = (changes: Partial<Settings>): void => onChange({ ...value, ...changes });
  const toggle = (site: string): void =>
    change({ sites: chosen.includes(site) ? chosen.filter((name) => name !== site) : [...chosen, site] });
  return (
    <>
      <fieldset className="job-sites">
        <legend>Sites</legend>
        {sites.map(({ name, health }) => (
          <label key={name}>
            <input type="checkbox" checked={chosen.includes(name)} onChange={() => toggle(name)} />
            {name} {health === 'down' && <span className="badge bad">Down</span>}
          </label>
        ))}
      </fieldset>
      <Failure error={listing.error} retry={listing.refetch} />
      <Field
        label="Purpose"
        hint="It goes in each site's audit log, with your name."
        required={sites.some(({ name, purposeRequired }) => purposeRequired && chosen.includes(name))}
        maxLength={500}
        value={value.purpose}
        onChange={({ target }) => change({ purpose: target.value })}
      />
      <div className="form-grid">
        <Field
          label="Most candidates"
          hint="For each row and site."
          type="number"
          required
          min={1}
          max={100}
          value={value.numMatches}
          onChange={({ target }) => change({ numMatches: target.value })}
        />
        <Field
          label="Least probability, %"
          hint="Lower finds more."
          placeholder="The model's"
          type="number"
          min={0.001}
          max={99.999}
          step="any"
          value={value.leastPercent}
          onChange={({ target }) => change({ leastPercent: target.value })}
        />
      </div>
      <details>
        <summary>Dates and numbers that could be read two ways</summary>
        <div className="form-grid reading-options">
          <Select
            label="Order of dates"
            value={value.dateOrder}
            options={DATE_ORDERS}
            onChange={(dateOrder) => change({ dateOrder })}
          />
          <Select
            label="Decimal mark"
            value={value.decimal}
            options={DECIMALS}
            onChange={(decimal) => change({ decimal })}
          />
          <Field
            label="Latest year"
            hint="That two digits can mean."
            inputMode="numeric"
            maxLength={4}
            value={value.latestYear}
            onChange={({ target }) => change({ latestYear: target.value.replace(/\D/g, '') })}
          />
        </div>
      </details>
      <label>
        <input type="checkbox" checked={value.reuse} onChange={() => change({ reuse: !value.reuse })} />
        Reuse my earlier results, where nothing has changed
      </label>
    </>
  );
}

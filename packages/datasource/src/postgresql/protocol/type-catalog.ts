import { ARRAY_OF, OID } from './oid.js';
import type { Wire } from './wire.js';

/** A type with its domains taken off. */
export interface PgType {
  /** The type itself or, for an array, that of its elements. An enum counts as text. */
  readonly base: number;
  /** The length or precision that a domain gives `base`, or -1. */
  readonly modifier: number;
  readonly array: boolean;
  /** The type of an array of it, for a common built-in type that is no domain. */
  readonly arrayType?: number | undefined;
}

const MOST_TYPES = 10_000;

const BUILT_IN = new Map<number, PgType>([
  ...Object.values(OID).map(
    (base) => [base, { base, modifier: -1, array: false, arrayType: ARRAY_OF.get(base) }] as const,
  ),
  ...[...ARRAY_OF].map(([base, oid]) => [oid, { base, modifier: -1, array: true }] as const),
]);

// Each step takes off one domain or one array.
const RESOLVE = `
  with recursive step(asked, type, modifier, is_array, depth) as (
    select asked, asked, -1, false, 0 from pg_catalog.unnest($1::pg_catalog.oid[]) asked
    union all
    select asked, case typtype when 'd' then typbasetype else typelem end, greatest(modifier, typtypmod),
           is_array or typtype <> 'd', depth + 1
    from step join pg_catalog.pg_type t on t.oid = type
    where typtype = 'd' or (typinput = 'pg_catalog.array_in'::pg_catalog.regproc and not is_array))
  select distinct on (asked) asked, case typtype when 'e' then 25 else type end, modifier, is_array
  from step join pg_catalog.pg_type t on t.oid = type order by asked, depth desc`;

/** What a data source knows of its database's types. Each uncommon one is looked up once. */
export class TypeCatalog {
  readonly #learned = new Map<number, PgType>();

  get(oid: number): PgType {
    return BUILT_IN.get(oid) ?? this.#learned.get(oid) ?? { base: oid, modifier: -1, array: false };
  }

  async learn(wire: Wire, oids: readonly number[]): Promise<void> {
    if (this.#learned.size > MOST_TYPES) this.#learned.clear();
    const unknown = new Set(oids.filter((oid) => !BUILT_IN.has(oid) && !this.#learned.has(oid)));
    if (unknown.size === 0) return;
    for (const [oid, base, modifier, array] of await wire.lookUp(RESOLVE, [`{${[...unknown].join()}}`])) {
      this.#learned.set(Number(oid), { base: Number(base), modifier: Number(modifier), array: array === 't' });
    }
  }
}

import type { TypedParameterValue } from 'mysql2';

// MySQL, unlike MariaDB, lets a value change the type of a prepared statement's parameter for all later runs. After
// `code = ?` has run with 5, it reads 'abc' as 0, and after `VALUES (?)` has, it stores '007' as '7'. So there a
// statement runs only with values of the types that it has seen, and others get a statement of their own.

/** The type that each parameter has been sent with, or `UNSEEN` where it has only been NULL. */
export type ValueTypes = Uint8Array;

const UNSEEN = 0;
const TEXT = 1;
const DOUBLE = 2;
const INTEGER = 3;
const UNSIGNED = 4;
const DECIMAL = 5;
const BYTES = 6;
const NEWDECIMAL_ON_THE_WIRE = 246;

export function typesOf(bound: readonly unknown[]): ValueTypes {
  return Uint8Array.from(bound, typeOf);
}

/** Whether these values may follow the ones that have been seen. If so, they count as seen. */
export function admit(seen: ValueTypes, bound: readonly unknown[]): boolean {
  let news = false;
  for (let i = 0; i < seen.length; i++) {
    const type = typeOf(bound[i]);
    if (type === seen[i] || type === UNSEEN) continue;
    if (seen[i] !== UNSEEN) return false;
    news = true;
  }
  if (news) for (let i = 0; i < seen.length; i++) seen[i] ||= typeOf(bound[i]);
  return true;
}

/** The name under which the statement for exactly these types is kept. No statement starts with a NUL. */
export function variantKey(sql: string, bound: readonly unknown[]): string {
  return `\0${typesOf(bound).join('')} ${sql}`;
}

function typeOf(value: unknown): number {
  if (typeof value === 'string') return TEXT;
  if (typeof value === 'number') return DOUBLE;
  if (typeof value === 'boolean') return INTEGER;
  if (value === null || value === undefined) return UNSEEN;
  if (value instanceof Uint8Array) return BYTES;
  const { type, unsigned } = value as TypedParameterValue;
  return type === NEWDECIMAL_ON_THE_WIRE ? DECIMAL : unsigned ? UNSIGNED : INTEGER;
}

import type { SqlCommand } from '../connection.js';
import { SORT, type ValueTable } from '../value-table.js';
import { checkValueCount, toJsonText, unbindable } from '../values/binding.js';
import { formatDateTime, parseDateTime } from '../values/date-text.js';
import type { SqliteOptions } from './sqlite-options.js';

/** How many values one statement takes. */
export const MOST_VALUES = 32_766;
const FLOATING = new Set(['DOUBLE', 'FLOAT', 'REAL']);
const AS_IT_IS = SORT.STRING | SORT.NULL | SORT.FRACTION;

/** The values in the forms that the driver binds. */
export function bindValues(command: SqlCommand, values: readonly unknown[], options: SqliteOptions): unknown[] {
  checkValueCount(values.length, MOST_VALUES, command.sql);
  const bound = new Array<unknown>(values.length);
  for (let i = 0; i < values.length; i++) bound[i] = bindValue(values[i], i, command.jdbcTypes?.[i], options);
  return bound;
}

/**
 * Gives the function that makes one list of the values of many rows. Most columns go as they are. That includes small
 * integers in a `numeric` place, since a `bigint` is slow to make.
 */
export function rowBinder(
  { jdbcTypes }: SqlCommand,
  table: ValueTable,
  numeric: readonly boolean[],
  options: SqliteOptions,
): (start: number, rows: number) => unknown[] {
  const converted = [...numeric.keys()].filter(
    (column) => !table.holdsOnly(column, numeric[column] ? AS_IT_IS | SORT.SMALL_INTEGER : AS_IT_IS),
  );
  return (start, rows) => {
    const values = table.rows(start, rows);
    for (const column of converted) {
      for (let at = column; at < values.length; at += table.width)
        values[at] = bindValue(values[at], column, jdbcTypes?.[column], options);
    }
    return values;
  };
}

function bindValue(value: unknown, index: number, jdbcType: string | undefined, options: SqliteOptions): unknown {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') {
    // The driver binds every number as REAL, which a TEXT column stores as '123.0'.
    if (Number.isSafeInteger(value)) return jdbcType !== undefined && FLOATING.has(jdbcType) ? value : BigInt(value);
    if (Number.isNaN(value)) throw unbindable(index, 'NaN');
    return value;
  }
  if (value === null || value === undefined) return null;
  if (typeof value === 'boolean') return value ? 1n : 0n;
  if (typeof value === 'bigint') {
    if (BigInt.asIntN(64, value) !== value) throw unbindable(index, 'an integer of more than 64 bits');
    return value;
  }
  if (value instanceof Date) return bindDate(value, jdbcType, options);
  if (value instanceof Uint8Array) return Buffer.from(value.buffer, value.byteOffset, value.length);
  return toJsonText(value, index);
}

function bindDate(date: Date, jdbcType: string | undefined, options: SqliteOptions): string | bigint {
  const text = formatDateTime(date, options.timeZone, jdbcType);
  if (!options.datesAsIntegers) return text;
  const instant = jdbcType === 'DATE' || jdbcType === 'TIME' ? (parseDateTime(text, options.timeZone) ?? date) : date;
  return BigInt(Math.floor(instant.getTime() / options.dateUnit));
}

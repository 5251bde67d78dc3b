import { SORT, type ValueTable } from '../../value-table.js';
import type { TimeZone } from '../../values/time-zone.js';
import { encodeValue } from '../parameters/encode-value.js';
import { quoteElement } from '../protocol/array-text.js';
import type { WireValue } from '../protocol/exchange.js';
import type { Typing } from '../statements/statement.js';
import { BatchFailure } from './pipeline.js';

/** Some rows of a batch, and what decides how their values are written. */
export interface Rows {
  readonly table: ValueTable;
  readonly start: number;
  readonly end: number;
  /** That of a single row. */
  readonly typing: Typing;
  readonly timeZone: TimeZone;
  readonly jdbcTypes: readonly (string | undefined)[] | undefined;
}

const NUMBERS = SORT.SMALL_INTEGER | SORT.FRACTION;

/** The values of the rows, end to end. */
export function encodeRows({ table, start, end, typing: { targets }, timeZone, jdbcTypes }: Rows): WireValue[] {
  const values: WireValue[] = [];
  let row = start;
  try {
    for (; row < end; row++) {
      for (let at = 0; at < table.width; at++)
        values.push(encodeValue(table.cell(row, at), at, targets[at]!, timeZone, jdbcTypes?.[at]));
    }
  } catch (error) {
    throw new BatchFailure(error, row);
  }
  return values;
}

/** The values of the rows, as the text of one array for each column. None of them is bytes. */
export function encodeColumns(rows: Rows): string[] {
  const { table, start, end, typing, timeZone, jdbcTypes } = rows;
  try {
    return typing.targets.map((target, at) => {
      const elements = new Array<unknown>(end - start);
      for (let row = start; row < end; row++) elements[row - start] = table.cell(row, at);
      if (!table.holdsOnly(at, NUMBERS)) {
        for (let i = 0; i < elements.length; i++) {
          const text = encodeValue(elements[i], at, target, timeZone, jdbcTypes?.[at]) as string | null;
          elements[i] = text === null ? 'NULL' : quoteElement(text);
        }
      }
      return `{${elements.join()}}`;
    });
  } catch (error) {
    // This finds the first row that cannot be written.
    encodeRows(rows);
    throw error;
  }
}

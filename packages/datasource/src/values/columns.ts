import { TypeConversionError } from '@tybatis/errors';
import type { Column, ResultSet } from '../column.js';
import { parseDateTime } from './date-text.js';
import type { TimeZone } from './time-zone.js';

/** The result of a statement that gives none. */
export const NO_RESULT: ResultSet = Object.freeze({ columns: Object.freeze([]), rows: Object.freeze([]) });

/** Completes a column. By default a cell is its own value, its text is `cellText`, and its date is read from its text. */
export function createColumn(parts: Pick<Column, 'label' | 'type'> & Partial<Column>, zone: TimeZone): Column {
  const { label, type, decode, wide = false, toText = cellText } = parts;
  const toDate = parts.toDate ?? ((cell: unknown): Date => textToDate(toText(cell), zone, label));
  return { label, type, decode, wide, toText, toDate };
}

/** A cell as text. Bytes are read as UTF-8. */
export function cellText(cell: unknown): string {
  return cell instanceof Uint8Array ? Buffer.from(cell.buffer, cell.byteOffset, cell.length).toString() : String(cell);
}

/** An integer, given as digits, a `bigint` or a `number`: a `number` where that is exact, else a `bigint`. */
export function decodeInteger(cell: unknown): number | bigint {
  const value = Number(cell);
  return Number.isSafeInteger(value) ? value : BigInt(cell as string | bigint | number);
}

/** Reads the text of the column `label` as an instant. */
export function textToDate(text: string, zone: TimeZone, label: string): Date {
  const date = parseDateTime(text, zone);
  if (date === undefined) throw unreadableCell(label, 'a date');
  return date;
}

/** Parses the text of the column `label`. */
export function textToJson(text: string, label: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw unreadableCell(label, 'JSON', cause);
  }
}

/** The error for a cell that is not what its column promises. The cell is users' data, so it is not quoted. */
export function unreadableCell(label: string, wanted: string, cause?: unknown): TypeConversionError {
  const reason = `The column "${label}" holds a value that cannot be read as ${wanted}. Map it with javaType="string" to get its text.`;
  return new TypeConversionError('UNREADABLE_VALUE', reason, { cause });
}

/** How many rows `Connection.query` hands on at a time. */
export const ROWS_IN_A_PART = 128;

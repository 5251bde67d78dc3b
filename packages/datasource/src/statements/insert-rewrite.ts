import { DatabaseError } from '@tybatis/errors';
import type { SqlDialect } from '@tybatis/parsing';
import type { SqlCommand, UpdateResult } from '../connection.js';
import { SORT, type ValueTable } from '../value-table.js';
import { toJsonText } from '../values/binding.js';
import type { InsertShape } from './insert-shape.js';
import { readRepeatableRow, type RepeatableRow } from './repeatable-row.js';

/** What one statement may hold. */
export interface ChunkLimits {
  readonly maxParameters: number;
  /** For the text and the values together, which are estimated from above. */
  readonly maxBytes: number;
}

/** Few sizes, so that batches of every length share a few prepared statements. */
const CHUNK_SIZES = [1000, 500, 128, 32, 8, 2];
const BYTES_OF_A_SCALAR = 36;
const BYTES_AROUND_A_VALUE = 12;
const SCALARS = SORT.NULL | SORT.SMALL_INTEGER | SORT.FRACTION;
const ONE_ROW: UpdateResult = Object.freeze({ count: 1 });

const rewrites: Record<SqlDialect, WeakMap<SqlCommand, InsertRewrite | null>> = {
  mysql: new WeakMap(),
  postgresql: new WeakMap(),
  sqlite: new WeakMap(),
};

/**
 * The rewrite of a command whose text means the same with many rows as it does run once for each, else `undefined`.
 * What only the database knows is the caller's to check: triggers, rules, views, keys that refer to their own table,
 * defaults that call functions, and modes in which a statement of many rows is less strict.
 */
export function insertRewriteOf(command: SqlCommand, dialect: SqlDialect): InsertRewrite | undefined {
  let rewrite = rewrites[dialect].get(command);
  if (rewrite === undefined) {
    const row = readRepeatableRow(command.sql, dialect);
    rewrites[dialect].set(command, (rewrite = row ? new InsertRewrite(command, row) : null));
  }
  return rewrite ?? undefined;
}

/** An INSERT of one row, and its forms for many. */
export class InsertRewrite {
  /** The shape of the statement for one row. */
  readonly shape: InsertShape;
  /** The number of placeholders in one row. */
  readonly width: number;
  /** The statement for one row. */
  readonly command: SqlCommand;
  readonly row: RepeatableRow;
  readonly #commands = new Map<number, SqlCommand>();

  constructor(command: SqlCommand, row: RepeatableRow) {
    this.shape = row.shape;
    this.width = row.placeholders;
    this.command = command;
    this.row = row;
  }

  /** How many of the rows from `start` to `end` go into the next statement. At least 1: a row that fits no chunk goes alone. */
  chunkSize(table: ValueTable, start: number, end: number, limits: ChunkLimits): number {
    const fitting = this.fittingRows(table, start, Math.min(end, start + CHUNK_SIZES[0]!), limits);
    return CHUNK_SIZES.find((size) => size <= fitting) ?? 1;
  }

  /** How many of the rows from `start` to `end` stay within the limits together. */
  fittingRows(table: ValueTable, start: number, end: number, { maxParameters, maxBytes }: ChunkLimits): number {
    // Rows of another length would shift their neighbours' values into other columns.
    if (table.width !== this.width) return 0;
    const most = Math.min(end - start, Math.floor(maxParameters / (this.width || 1)));
    const sized = [...Array(this.width).keys()].filter((column) => !table.holdsOnly(column, SCALARS));
    const scalarBytes = (this.width - sized.length) * BYTES_OF_A_SCALAR + this.width * BYTES_AROUND_A_VALUE;
    const rowBytes = 3 * (this.row.end - this.row.start) + 1 + scalarBytes;
    let bytes = 3 * this.command.sql.length;
    for (let rows = 0; rows < most; rows++) {
      bytes += rowBytes;
      for (const column of sized) bytes += sizeOf(table.cell(start + rows, column));
      if (bytes > maxBytes) return rows;
    }
    return most;
  }

  /** The command for a size that `chunkSize` gave: the same object each time, and for 1 the command itself. */
  commandFor(rows: number): SqlCommand {
    if (rows === 1) return this.command;
    let command = this.#commands.get(rows);
    if (command === undefined) {
      const { sql, jdbcTypes } = this.command;
      const { start, end } = this.row;
      command = {
        ...this.command,
        sql: sql.slice(0, end) + `,${sql.slice(start, end)}`.repeat(rows - 1) + sql.slice(end),
        jdbcTypes: jdbcTypes && Array.from({ length: rows * this.width }, (_, i) => jdbcTypes[i % this.width]),
      };
      this.#commands.set(rows, command);
    }
    return command;
  }
}

/** One result for each row of a chunk. */
export function splitResult(result: UpdateResult, rows: number): UpdateResult[] {
  if (rows === 1) return [result];
  const { count, keys } = result;
  if (count !== rows) {
    throw new DatabaseError(
      'BATCH_COUNT_MISMATCH',
      `The database counted ${count} rows for ${rows} inserts, so no count or key can be tied to its row. Roll back, and run them without the BATCH executor.`,
    );
  }
  if (keys?.rows.length !== rows) return new Array<UpdateResult>(rows).fill(ONE_ROW);
  return keys.rows.map((row) => ({ count: 1, keys: { columns: keys.columns, rows: [row] } }));
}

/** Errs upwards: a character may take 3 bytes, and a byte 2 digits. What cannot be measured fits no chunk. */
function sizeOf(value: unknown): number {
  if (typeof value === 'string') return 3 * value.length;
  if (typeof value === 'bigint') return String(value).length;
  if (typeof value !== 'object' || value === null || value instanceof Date) return BYTES_OF_A_SCALAR;
  if (value instanceof Uint8Array) return 2 * value.length;
  try {
    return 3 * toJsonText(value, 0).length;
  } catch {
    return Infinity;
  }
}

import { tokenizeSql } from '@tybatis/parsing';
import type { Statement } from 'better-sqlite3';
import type { Column, ResultSet } from '../column.js';
import { decodeInteger, NO_RESULT } from '../values/columns.js';
import type { SqliteHandle } from './sqlite-handle.js';

const DATA_VERBS = new Set(['SELECT', 'VALUES', 'WITH', 'INSERT', 'REPLACE', 'UPDATE', 'DELETE']);
const LOCK_FREE_VERBS = new Set(['PRAGMA', 'ATTACH', 'DETACH']);

/** A prepared statement. In its rows an integer is a `number` where that is exact, and else a `bigint`. */
export class SqliteStatement {
  /** Whether it reads or changes rows, as opposed to the schema, a setting or the transaction. */
  readonly isData: boolean;
  /** Whether it only reads rows. */
  readonly isQuery: boolean;
  /** Whether it needs the write lock. A BEGIN or SAVEPOINT in a mapper does, though SQLite calls it read-only. */
  readonly writes: boolean;
  readonly givesRows: boolean;
  readonly #handle: SqliteHandle;
  readonly #statement: Statement<[unknown[]], unknown[]>;
  #exact: boolean;
  #columns: readonly Column[] = [];
  #version = -1;

  constructor(handle: SqliteHandle, sql: string) {
    const statement = handle.db.prepare<[unknown[]], unknown[]>(sql);
    const verb = verbOf(sql);
    this.#handle = handle;
    this.givesRows = statement.reader;
    this.isData = DATA_VERBS.has(verb);
    this.isQuery = this.isData && statement.readonly;
    this.writes = this.isData || LOCK_FREE_VERBS.has(verb) ? !statement.readonly : verb !== 'EXPLAIN';
    this.#exact = !this.isQuery;
    this.#statement = (this.givesRows ? statement.raw() : statement).safeIntegers(this.#exact);
  }

  query(values: unknown[]): ResultSet {
    if (!this.givesRows) {
      this.run(values);
      return NO_RESULT;
    }
    let rows = this.#statement.all(values);
    // A bigint for every integer slows a scan far more than this pass does. A query can safely run twice, so it asks
    // for them only from the first time that it meets a number that may have been rounded.
    if (!this.#exact && hasUnsafeNumber(rows)) {
      rows = this.#makeExact().all(values);
    }
    if (this.#exact) rows.forEach(narrowIntegers);
    return { columns: this.columns(), rows };
  }

  run(values: unknown[]): { changes: number; lastInsertRowid: number | bigint } {
    const result = this.#statement.run(values);
    if (!this.isData) this.#handle.schema.invalidate();
    return result;
  }

  /** Runs an INSERT of many rows. The driver reads many arguments faster than one array of them. */
  runChunk(values: unknown[]): { changes: number; lastInsertRowid: number | bigint } {
    return (this.#statement as Statement<unknown[]>).run(...values);
  }

  /** The rows one at a time, each still in need of `narrowIntegers`. The statement serves nothing else meanwhile. */
  iterate(values: unknown[]): Iterator<unknown[]> {
    return this.#makeExact().iterate(values);
  }

  /** The columns of the latest run. Only a run makes SQLite look at the schema. */
  columns(): readonly Column[] {
    const version = this.#handle.schema.version();
    if (version !== this.#version) {
      this.#columns = this.#handle.columns.of(this.#statement.columns(), this.#exact);
      this.#version = version;
    }
    return this.#columns;
  }

  #makeExact(): Statement<[unknown[]], unknown[]> {
    this.#exact = true;
    this.#version = -1;
    return this.#statement.safeIntegers();
  }
}

/** Turns each `bigint` that a `number` holds exactly into one, in place. */
export function narrowIntegers(row: unknown[]): unknown[] {
  for (let i = 0; i < row.length; i++) if (typeof row[i] === 'bigint') row[i] = decodeInteger(row[i]);
  return row;
}

function hasUnsafeNumber(rows: readonly unknown[][]): boolean {
  for (const row of rows) {
    for (let i = 0; i < row.length; i++) {
      const cell = row[i];
      if (typeof cell === 'number' && Math.abs(cell) > Number.MAX_SAFE_INTEGER) return true;
    }
  }
  return false;
}

function verbOf(sql: string): string {
  const verb = /^\s*([a-z]+)/i.exec(sql)?.[1] ?? tokenizeSql(sql, 'sqlite').find(({ kind }) => kind === 'word')?.text;
  return verb?.toUpperCase() ?? '';
}

import { PersistenceError } from '@tybatis/errors';
import type { SqlCommand, UpdateResult } from '../connection.js';
import { type InsertRewrite, insertRewriteOf } from '../statements/insert-rewrite.js';
import type { ValueTable } from '../value-table.js';
import { type ChunkPlan, chunkPlanOf } from './chunk-plan.js';
import { keyRunnerOf } from './generated-keys.js';
import { isBusy, translateError } from './sqlite-errors.js';
import type { SqliteHandle } from './sqlite-handle.js';
import type { SqliteStatement } from './sqlite-statement.js';
import { bindValues, MOST_VALUES, rowBinder } from './sqlite-values.js';

/** The rows of one statement. SQLite runs a longer one more slowly, as its program outgrows the processor's cache. */
const CHUNK = 32;
/** A step runs behind one savepoint, and nothing can interrupt it. */
const MOST_ROWS_IN_A_STEP = 64 * CHUNK;
const MOST_SINGLE_ROWS = 500;
const ONE_ROW: UpdateResult = Object.freeze({ count: 1 });

/** A batch under way. A step that meets a lock can be run again, and goes on where it stopped. */
export class SqliteBatch {
  readonly results: UpdateResult[] = [];
  readonly #handle: SqliteHandle;
  readonly #command: SqlCommand;
  readonly #table: ValueTable;
  #knowsFailingRow = true;

  constructor(handle: SqliteHandle, command: SqlCommand, table: ValueTable) {
    this.#handle = handle;
    this.#command = command;
    this.#table = table;
  }

  get done(): boolean {
    return this.results.length === this.#table.length;
  }

  /** Runs the next rows. `statement` is the command's own, for one row. */
  step(statement: SqliteStatement): void {
    const left = this.#table.length - this.results.length;
    const worthIt = left >= CHUNK && this.#handle.db.inTransaction;
    const rewrite = worthIt ? insertRewriteOf(this.#command, 'sqlite') : undefined;
    const fits = rewrite?.width === this.#table.width && rewrite.width * CHUNK <= MOST_VALUES;
    const plan = fits && chunkPlanOf(this.#handle, statement, this.#command, rewrite);
    if (!plan) return this.#runEach(statement, Math.min(left, MOST_SINGLE_ROWS));
    const rows = this.#countAlike(plan, Math.min(left, MOST_ROWS_IN_A_STEP));
    if (rows === 0) this.#runEach(statement, CHUNK);
    else if (!this.#runChunks(rewrite, plan, rows)) this.#runEach(statement, rows);
  }

  /** Marks an error with the row at which the batch stopped. */
  locate(error: unknown): unknown {
    if (error instanceof PersistenceError && this.#knowsFailingRow) error.batchIndex = this.results.length;
    return error;
  }

  #runEach(statement: SqliteStatement, rows: number): void {
    const { results } = this;
    const command = this.#command;
    const withKeys = command.keys && keyRunnerOf(this.#handle, statement, command);
    let values: unknown[] = [];
    try {
      for (const end = results.length + rows; results.length < end;) {
        values = bindValues(command, this.#table.rows(results.length), this.#handle.options);
        results.push(withKeys ? withKeys(values) : { count: statement.run(values).changes });
      }
    } catch (error) {
      throw isBusy(error) ? error : translateError(error, { sql: command.sql, values });
    }
  }

  /** How many of the next rows fill whole chunks. The key of a row that brings its own cannot be counted. */
  #countAlike({ keys }: ChunkPlan, most: number): number {
    const start = this.results.length;
    const id = keys?.placeholder;
    let rows = id === undefined ? most : 0;
    while (rows < most && this.#table.cell(start + rows, id!) == null) rows++;
    return rows - (rows % CHUNK);
  }

  /**
   * Gives `false`, with nothing written, where the rows must go singly. That also finds the one that fails. The
   * savepoint is needed even for one statement, which keeps its earlier rows after some errors.
   */
  #runChunks(rewrite: InsertRewrite, plan: ChunkPlan, rows: number): boolean {
    const handle = this.#handle;
    let written = false;
    handle.command('savepoint tybatis_chunk');
    try {
      written = this.#insert(rewrite, plan, rows);
    } catch (error) {
      // A full disk ends the whole transaction.
      this.#knowsFailingRow = handle.db.inTransaction;
      if (!this.#knowsFailingRow) throw error;
    }
    if (!written) handle.command('rollback to tybatis_chunk');
    handle.command('release tybatis_chunk');
    return written;
  }

  #insert(rewrite: InsertRewrite, { keys, numeric }: ChunkPlan, rows: number): boolean {
    const { results } = this;
    const handle = this.#handle;
    const start = results.length;
    const { sql, prepare } = rewrite.commandFor(CHUNK);
    const statement = handle.prepare(sql, prepare);
    const bind = rowBinder(this.#command, this.#table, numeric, handle.options);
    let last = 0;
    for (let at = start; at < start + rows; at += CHUNK) {
      const { changes, lastInsertRowid } = statement.runChunk(bind(at, CHUNK));
      if (changes !== CHUNK) return false;
      last = Number(lastInsertRowid);
    }
    if (!keys) {
      results.length += rows;
      results.fill(ONE_ROW, start);
      return true;
    }
    // Once a table holds the largest rowid there is, SQLite picks new ones at random.
    if (!Number.isSafeInteger(Math.abs(last) + rows)) return false;
    if (handle.prepare(keys.selectLargest).query([]).rows[0]![0] !== last) return false;
    for (let id = last - rows + 1; id <= last; id++)
      results.push({ count: 1, keys: { columns: keys.columns, rows: [[id]] } });
    return true;
  }
}

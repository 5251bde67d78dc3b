import type { SqlCommand, UpdateResult } from '../../connection.js';
import { insertRewriteOf, type InsertRewrite } from '../../statements/insert-rewrite.js';
import type { ValueTable } from '../../value-table.js';
import type { Database } from '../database.js';
import type { PgError } from '../protocol/exchange.js';
import type { Wire } from '../protocol/wire.js';
import type { StatementRunner } from '../statements/statement-runner.js';
import { Batch } from './batch.js';
import { BatchFailure } from './pipeline.js';
import { takesManyRows } from './table-check.js';

/** Below this, rewriting saves less than its round trips cost. */
const FEWEST_TO_REWRITE = 32;
const SAVEPOINT = 'tybatis_batch';
/** Each takes a transaction id, and past 64 of those in one transaction every snapshot on the server costs more. */
const MOST_SAVEPOINTS = 16;
/** Bad data and broken constraints, which the same row causes again. */
const FAULT_OF_A_ROW = /^2[23]/;

/** Runs the batches of one connection. */
export class BatchRunner {
  readonly #wire: Wire;
  readonly #database: Database;
  readonly #runner: StatementRunner;
  #savepoints = 0;

  constructor(wire: Wire, database: Database, runner: StatementRunner) {
    this.#wire = wire;
    this.#database = database;
    this.#runner = runner;
  }

  transactionBegun(): void {
    this.#savepoints = 0;
  }

  /** The server does not say which row of a statement failed, so a rewritten batch is then undone and run row by row. */
  async run(command: SqlCommand, table: ValueTable): Promise<UpdateResult[]> {
    const batch = (): Batch => new Batch(this.#wire, this.#database, this.#runner, table);
    const rewrite = table.length >= FEWEST_TO_REWRITE ? await this.#rewriteOf(command) : undefined;
    if (!rewrite || this.#wire.status !== 'T' || this.#savepoints >= MOST_SAVEPOINTS)
      return batch().run(command, rewrite);
    this.#savepoints++;
    await this.#command(`savepoint ${SAVEPOINT}`);
    try {
      return await batch().run(command, rewrite, `release ${SAVEPOINT}`);
    } catch (error) {
      if (!(error instanceof BatchFailure) || error.index !== undefined) throw error;
      if (!FAULT_OF_A_ROW.test((error.cause as PgError).code ?? '')) throw error;
      await this.#command(`rollback to ${SAVEPOINT}`, `release ${SAVEPOINT}`);
      return batch().run(command);
    }
  }

  async #rewriteOf(command: SqlCommand): Promise<InsertRewrite | undefined> {
    const rewrite = insertRewriteOf(command, 'postgresql');
    if (!rewrite) return undefined;
    const { table, rows } = rewrite.shape;
    const usesDefault = rows![0]!.some(({ kind }) => kind === 'default');
    return (await takesManyRows(this.#runner, table, usesDefault)) ? rewrite : undefined;
  }

  async #command(...texts: string[]): Promise<void> {
    this.#wire.throwIfInterrupted();
    const { error } = await this.#wire.command(...texts);
    if (error) throw error;
  }
}

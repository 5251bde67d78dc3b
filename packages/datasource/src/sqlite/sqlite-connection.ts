import { TransactionError } from '@tybatis/errors';
import type { Awaitable } from '../awaitable.js';
import type { ResultSet } from '../column.js';
import type {
  Access,
  BeginOptions,
  CallParameter,
  CallResult,
  RowStream,
  RunLimits,
  SqlCommand,
  UpdateResult,
} from '../connection.js';
import type { Description } from '../description.js';
import type { DriverConnection } from '../driver/driver.js';
import { transactionActive } from '../driver/errors.js';
import { hasLimits, type LimitWatch } from '../driver/limits.js';
import type { ValueTable } from '../value-table.js';
import { keyRunnerOf } from './generated-keys.js';
import { QUEUED, SqliteAccess } from './sqlite-access.js';
import { SqliteBatch } from './sqlite-batch.js';
import { refuseProcedure, runAsCall } from './sqlite-call.js';
import { SqliteCursor } from './sqlite-cursor.js';
import { describeStatement } from './sqlite-describe.js';
import { translateError } from './sqlite-errors.js';
import type { SqliteHandle } from './sqlite-handle.js';
import type { SqliteStatement } from './sqlite-statement.js';
import { SqliteStream } from './sqlite-stream.js';
import { SqliteTransaction } from './sqlite-transaction.js';
import { bindValues } from './sqlite-values.js';
import { Turns } from './turns.js';

/** A connection that answers at once when it can, and otherwise waits without blocking the event loop. */
export class SqliteConnection implements DriverConnection {
  readonly #handle: SqliteHandle;
  readonly #access: SqliteAccess;
  #stream: SqliteStream | undefined;
  #retired = false;

  constructor(handle: SqliteHandle) {
    this.#handle = handle;
    this.#access = new SqliteAccess(handle);
  }

  get state(): DriverConnection['state'] {
    const access = this.#access;
    // Closing is what cancels a wait that its borrower has left behind.
    if (access.closed || access.waiting || this.#retired) return 'broken';
    return access.transaction || this.#stream?.isOpen || this.#handle.lock.isHeldBy(access) ? 'dirty' : 'clean';
  }

  get lost(): boolean {
    return this.#access.closed;
  }

  get busy(): boolean {
    return this.#access.waiting;
  }

  retire(): void {
    this.#retired = true;
  }

  query(command: SqlCommand, values: readonly unknown[], limits?: RunLimits): Awaitable<ResultSet> {
    const bound = bindValues(command, values, this.#handle.options);
    return this.#execute(command, bound, limits, (statement) => statement.query(bound));
  }

  update(command: SqlCommand, values: readonly unknown[], limits?: RunLimits): Awaitable<UpdateResult> {
    const bound = bindValues(command, values, this.#handle.options);
    return this.#execute(command, bound, limits, (statement) =>
      command.keys ? keyRunnerOf(this.#handle, statement, command)(bound) : { count: statement.run(bound).changes },
    );
  }

  batch(command: SqlCommand, table: ValueTable, limits?: RunLimits): Awaitable<UpdateResult[]> {
    const batch = new SqliteBatch(this.#handle, command, table);
    const turns = limits?.signal && new Turns();
    const fail = (error: unknown): never => {
      throw batch.locate(error);
    };
    const proceed = (watch: LimitWatch): Awaitable<UpdateResult[]> => {
      try {
        while (!batch.done) {
          watch.check();
          const pause =
            this.#pause(turns?.next()) ?? this.#access.execute(command, [], (one) => batch.step(one), watch);
          if (pause instanceof Promise) return pause.then(() => proceed(watch), fail);
        }
        return batch.results;
      } catch (error) {
        return fail(error);
      }
    };
    return this.#access.limited(limits, proceed);
  }

  call(
    command: SqlCommand,
    values: readonly unknown[],
    parameters: readonly CallParameter[],
    limits?: RunLimits,
  ): Awaitable<CallResult> {
    refuseProcedure(command.sql, parameters);
    const bound = bindValues(command, values, this.#handle.options);
    return this.#execute(command, bound, limits, (statement) => runAsCall(statement, bound, parameters.length));
  }

  stream(command: SqlCommand, values: readonly unknown[], fetchSize: number, limits?: RunLimits): RowStream {
    const { sql } = command;
    const access = this.#access;
    const bound = bindValues(command, values, this.#handle.options);
    const size = fetchSize >= 1 ? Math.floor(fetchSize) : 1;
    const turns = limits?.signal && new Turns();
    this.#stream?.close();
    return (this.#stream = new SqliteStream(size, {
      open: (watch) =>
        access.execute(
          command,
          bound,
          // SQLite does all of a write before it gives the first row of RETURNING.
          (one) => (one.isQuery ? new SqliteCursor(this.#handle, sql, bound, size, watch) : one.query(bound)),
          watch,
        ),
      limited: (read) => turns?.next()?.then(() => access.limited(limits, read)) ?? access.limited(limits, read),
      translate: (error) => {
        access.transaction?.noteFailure(error);
        return translateError(error, { sql, values: bound });
      },
    }));
  }

  describe(
    command: SqlCommand,
    values: readonly unknown[],
    parameters?: readonly CallParameter[],
  ): Awaitable<Description> {
    return this.#access.perform(() => describeStatement(this.#handle, command, values, parameters), command.sql);
  }

  begin(options: BeginOptions = {}, limits?: RunLimits): Awaitable<void> {
    const access = this.#access;
    if (access.transaction) throw transactionActive();
    const transaction = new SqliteTransaction(this.#handle, options);
    const eager = !options.deferred && !transaction.readOnly && !this.#handle.options.readOnly;
    const attempt = (): undefined | typeof QUEUED => {
      if (eager && !this.#handle.lock.tryAcquire(access)) return QUEUED;
      if (eager) transaction.start('write');
      access.transaction = transaction;
      return undefined;
    };
    return access.limited(limits, (watch) => access.perform(attempt, undefined, undefined, watch));
  }

  commit(): Awaitable<void> {
    const access = this.#access;
    const abandon = (error: unknown): never => {
      if (!access.closed) this.rollback();
      throw error;
    };
    try {
      const done = access.perform(() => {
        access.transaction?.checkAlive();
        if (access.inTransaction) this.#handle.command('commit');
        access.transaction = undefined;
      });
      return done instanceof Promise ? done.catch(abandon) : done;
    } catch (error) {
      return abandon(error);
    }
  }

  rollback(): void {
    const access = this.#access;
    try {
      if (access.inTransaction) this.#handle.command('rollback');
      access.transaction = undefined;
    } catch (error) {
      throw translateError(error, {});
    } finally {
      access.unlockIfIdle();
    }
  }

  savepoint(name: string): Awaitable<void> {
    return this.#access.perform(() => this.#openTransaction().savepoint(name));
  }

  rollbackToSavepoint(name: string): Awaitable<void> {
    return this.#access.perform(() => this.#openTransaction().endSavepoint(name, 'undo'));
  }

  releaseSavepoint(name: string): Awaitable<void> {
    return this.#access.perform(() => this.#openTransaction().endSavepoint(name, 'keep'));
  }

  blocks(access: Access): boolean {
    const handle = this.#handle;
    const locked = handle.lock.isHeldBy(this.#access);
    if (access === 'read') return locked && handle.shared && handle.usage.hasUnsavedWrites;
    if (access === 'snapshot') return locked && handle.shared;
    // Without WAL, a reader's snapshot keeps every writer from committing.
    return locked || (this.#access.transaction?.onlyRead === true && !handle.isWal());
  }

  reset(): void {
    this.#stream?.close();
    this.rollback();
  }

  close(): void {
    if (this.#access.closed) return;
    this.#access.closed = true;
    try {
      this.reset();
    } finally {
      if (!this.#handle.shared) this.#handle.close();
      this.#handle.lock.release(this.#access);
    }
  }

  #execute<T>(
    command: SqlCommand,
    values: unknown[],
    limits: RunLimits | undefined,
    run: (statement: SqliteStatement) => T,
  ): Awaitable<T> {
    const access = this.#access;
    if (!hasLimits(limits)) return access.execute(command, values, run);
    return access.limited(limits, (watch) => access.execute(command, values, run, watch));
  }

  #pause(turn: Promise<void> | undefined): Promise<void> | undefined {
    if (turn === undefined) return undefined;
    this.#access.waiting = true;
    return turn.then(() => void (this.#access.waiting = false));
  }

  #openTransaction(): SqliteTransaction {
    if (this.#access.transaction) return this.#access.transaction;
    throw new TransactionError('NO_TRANSACTION', 'A savepoint needs a transaction. Begin one first.');
  }
}

import type { PersistenceError } from '@tybatis/errors';
import type { ResultSet } from '../column.js';
import type {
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
import { hasLimits, withLimits } from '../driver/limits.js';
import type { ValueTable } from '../value-table.js';
import { BatchRunner } from './batch/batch-runner.js';
import { BatchFailure } from './batch/pipeline.js';
import { runCall } from './calls/run-call.js';
import type { Database } from './database.js';
import { describeStatement } from './describe-statement.js';
import { translateError } from './errors.js';
import { updateWithKeys } from './keys/update-with-keys.js';
import { PostgresqlTransaction } from './postgresql-transaction.js';
import type { Wire } from './protocol/wire.js';
import { PortalStream } from './results/portal-stream.js';
import { rowCount } from './results/row-count.js';
import type { NamedStatements } from './statements/named-statements.js';
import { StatementRunner } from './statements/statement-runner.js';

const DEFAULT_FETCH_SIZE = 1000;
const LARGEST_FETCH_SIZE = 2 ** 31 - 1;

/** One connection to PostgreSQL. */
export class PostgresqlConnection implements DriverConnection {
  readonly #wire: Wire;
  readonly #database: Database;
  readonly #runner: StatementRunner;
  readonly #batches: BatchRunner;
  readonly #transaction: PostgresqlTransaction;
  readonly #close: (clean: boolean) => Promise<void>;
  #calls = 0;
  #portals = 0;
  #stream: RowStream | undefined;

  constructor(wire: Wire, database: Database, named: NamedStatements, close: (clean: boolean) => Promise<void>) {
    this.#wire = wire;
    this.#database = database;
    this.#runner = new StatementRunner(wire, database, named);
    this.#batches = new BatchRunner(wire, database, this.#runner);
    this.#transaction = new PostgresqlTransaction(wire);
    this.#close = close;
  }

  get state(): DriverConnection['state'] {
    if (this.#wire.failure || this.#runner.tainted) return 'broken';
    return this.#calls > 0 || this.#stream || this.#transaction.open ? 'dirty' : 'clean';
  }

  get lost(): boolean {
    return this.#wire.failure !== undefined;
  }

  get busy(): boolean {
    return this.#calls > 0;
  }

  retire(): void {
    this.#runner.tainted = true;
  }

  async query(
    command: SqlCommand,
    values: readonly unknown[],
    limits?: RunLimits,
    take?: (part: ResultSet) => void,
  ): Promise<ResultSet> {
    this.#calls++;
    try {
      const { columns, exchange } = await this.#limited(limits, () => this.#runner.run(command, values, { take }));
      return { columns, rows: exchange.rows };
    } catch (error) {
      throw this.#translate(error, command, values);
    } finally {
      this.#calls--;
    }
  }

  update(command: SqlCommand, values: readonly unknown[], limits?: RunLimits): Promise<UpdateResult> {
    const work = command.keys
      ? () => updateWithKeys(this.#wire, this.#runner, this.#database, command, values)
      : async () => ({ count: rowCount((await this.#runner.run(command, values)).exchange) });
    return this.#call(() => this.#limited(limits, work), command, values);
  }

  batch(command: SqlCommand, table: ValueTable, limits?: RunLimits): Promise<UpdateResult[]> {
    const work = (): Promise<UpdateResult[]> => {
      const { taints } = this.#database.statements.get(command);
      if (taints && [...table].some(taints)) this.retire();
      return this.#batches.run(command, table).catch((thrown: unknown) => {
        const { cause, index } = thrown instanceof BatchFailure ? thrown : { cause: thrown, index: undefined };
        const error = this.#translate(cause, command, index === undefined ? [...table].flat() : table.rows(index));
        if (index !== undefined) error.batchIndex = index;
        throw error;
      });
    };
    return this.#call(() => this.#limited(limits, work), command);
  }

  call(
    command: SqlCommand,
    values: readonly unknown[],
    parameters: readonly CallParameter[],
    limits?: RunLimits,
  ): Promise<CallResult> {
    const host = { wire: this.#wire, database: this.#database, runner: this.#runner, commit: () => this.commit() };
    return this.#call(
      () => this.#limited(limits, () => runCall(host, { command, values, parameters })),
      command,
      values,
    );
  }

  stream(command: SqlCommand, values: readonly unknown[], fetchSize: number, limits?: RunLimits): RowStream {
    const rows = fetchSize >= 1 ? Math.min(Math.floor(fetchSize), LARGEST_FETCH_SIZE) : DEFAULT_FETCH_SIZE;
    const stream = new PortalStream(
      {
        wire: this.#wire,
        open: (portal) => this.#runner.run(command, values, { portal }),
        commit: () => this.commit(),
        call: (work) => this.#call(work, command, values),
        limited: (work) => this.#limited(limits, work),
        ended: () => {
          if (this.#stream === stream) this.#stream = undefined;
        },
      },
      { portal: `tybatis_cursor_${++this.#portals}`, rows },
    );
    return (this.#stream = stream);
  }

  describe(
    command: SqlCommand,
    values: readonly unknown[],
    parameters?: readonly CallParameter[],
  ): Promise<Description> {
    return this.#call(() => describeStatement(this.#wire, this.#database, command, values, parameters), command);
  }

  begin({ isolation, readOnly }: BeginOptions = {}): Promise<void> {
    const { options } = this.#database;
    const modes = { isolation: isolation ?? options.isolation, readOnly: readOnly || options.readOnly };
    if (this.#wire.status === 'I') this.#batches.transactionBegun();
    return this.#call(() => this.#transaction.begin(modes));
  }

  commit(): Promise<void> {
    return this.#call(() => this.#transaction.commit());
  }

  rollback(): Promise<void> {
    return this.#call(() => this.#transaction.rollback());
  }

  savepoint(name: string): Promise<void> {
    return this.#savepointCommand(`savepoint "${name}"`);
  }

  rollbackToSavepoint(name: string): Promise<void> {
    return this.#savepointCommand(`rollback to "${name}"`, `release "${name}"`);
  }

  releaseSavepoint(name: string): Promise<void> {
    return this.#savepointCommand(`release "${name}"`);
  }

  async reset(): Promise<void> {
    // A call under way may take any time, so the connection stays dirty and is closed.
    if (this.#calls > 0) return;
    await this.#stream?.close();
    await this.rollback();
  }

  close(): Promise<void> {
    return this.#close(this.state === 'clean');
  }

  #savepointCommand(...texts: string[]): Promise<void> {
    return this.#call(() => this.#transaction.savepointCommand(...texts));
  }

  #limited<T>(limits: RunLimits | undefined, work: () => Promise<T>): Promise<T> {
    const resuming = this.#transaction.resume();
    if (resuming) return resuming.then(() => this.#limited(limits, work));
    if (!hasLimits(limits)) return work();
    const wire = this.#wire;
    return Promise.resolve(withLimits(limits, work, () => wire.interrupt())).finally(() => wire.resume());
  }

  async #call<T>(work: () => Promise<T>, command?: SqlCommand, values?: readonly unknown[]): Promise<T> {
    this.#calls++;
    try {
      return await work();
    } catch (error) {
      throw this.#translate(error, command, values);
    } finally {
      this.#calls--;
    }
  }

  #translate(thrown: unknown, command?: SqlCommand, values?: readonly unknown[]): PersistenceError {
    const { abortedBy } = this.#transaction;
    const error = translateError(thrown, { sql: command?.sql, values, lost: this.lost, abortedBy });
    this.#transaction.noteFailure(error);
    return error;
  }
}

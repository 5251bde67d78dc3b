import { DataSourceError, PersistenceError } from '@tybatis/errors';
import type { Awaitable } from '../awaitable.js';
import type { ResultSet } from '../column.js';
import type {
  Access,
  BeginOptions,
  CallParameter,
  CallResult,
  Connection,
  RowStream,
  RunLimits,
  SqlCommand,
  UpdateResult,
} from '../connection.js';
import type { Description } from '../description.js';
import type { DriverConnection } from '../driver/driver.js';
import { ValueTable } from '../value-table.js';

/** One borrower's handle on a connection. Once released, it cannot reach the connection that another now holds. */
export class Loan implements Connection {
  #connection: DriverConnection | undefined;
  readonly #giveBack: () => void;

  constructor(connection: DriverConnection, giveBack: () => void) {
    this.#connection = connection;
    this.#giveBack = giveBack;
  }

  get lost(): boolean {
    return this.#connection?.lost ?? true;
  }

  query(
    command: SqlCommand,
    values: readonly unknown[],
    limits?: RunLimits,
    take?: (part: ResultSet) => void,
  ): Awaitable<ResultSet> {
    return this.#held().query(command, values, limits, take);
  }

  update(command: SqlCommand, values: readonly unknown[], limits?: RunLimits): Awaitable<UpdateResult> {
    return this.#held().update(command, values, limits);
  }

  batch(command: SqlCommand, valueLists: Iterable<readonly unknown[]>, limits?: RunLimits): Awaitable<UpdateResult[]> {
    const connection = this.#held();
    let table: ValueTable;
    try {
      table = ValueTable.from(valueLists);
    } catch (error) {
      throw error instanceof PersistenceError ? error.withContext({ sql: command.sql }) : error;
    }
    return connection.batch(command, table, limits);
  }

  call(
    command: SqlCommand,
    values: readonly unknown[],
    parameters: readonly CallParameter[],
    limits?: RunLimits,
  ): Awaitable<CallResult> {
    return this.#held().call(command, values, parameters, limits);
  }

  stream(command: SqlCommand, values: readonly unknown[], fetchSize: number, limits?: RunLimits): RowStream {
    const stream = this.#held().stream(command, values, fetchSize, limits);
    return {
      read: () => {
        this.#held();
        return stream.read();
      },
      // The release has closed it.
      close: () => (this.#connection ? stream.close() : undefined),
    };
  }

  describe(
    command: SqlCommand,
    values: readonly unknown[],
    parameters?: readonly CallParameter[],
  ): Awaitable<Description> {
    return this.#held().describe!(command, values, parameters);
  }

  begin(options?: BeginOptions, limits?: RunLimits): Awaitable<void> {
    return this.#held().begin(options, limits);
  }

  commit(): Awaitable<void> {
    return this.#held().commit();
  }

  rollback(): Awaitable<void> {
    return this.#held().rollback();
  }

  savepoint(name: string): Awaitable<void> {
    return this.#held().savepoint(identifier(name));
  }

  rollbackToSavepoint(name: string): Awaitable<void> {
    return this.#held().rollbackToSavepoint(identifier(name));
  }

  releaseSavepoint(name: string): Awaitable<void> {
    return this.#held().releaseSavepoint(identifier(name));
  }

  blocks(access: Access): boolean {
    return this.#connection?.blocks?.(access) ?? false;
  }

  release(): void {
    if (this.#connection === undefined) return;
    this.#connection = undefined;
    this.#giveBack();
  }

  discard(): void {
    this.#connection?.retire();
    this.release();
  }

  #held(): DriverConnection {
    if (this.#connection !== undefined) return this.#connection;
    throw new DataSourceError(
      'CONNECTION_RELEASED',
      'This connection has been released. Ask the data source for another.',
    );
  }
}

/** A savepoint's name cannot be bound, so it is written into the SQL. */
function identifier(name: string): string {
  if (/^[A-Za-z_]\w{0,62}$/.test(name)) return name;
  throw new DataSourceError('INVALID_SAVEPOINT', 'Name a savepoint with up to 63 letters, digits and underscores.');
}

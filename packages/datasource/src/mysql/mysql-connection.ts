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
import { databaseError } from '../driver/errors.js';
import { hasLimits, type LimitWatch } from '../driver/limits.js';
import type { ValueTable } from '../value-table.js';
import { NO_RESULT } from '../values/columns.js';
import type { TimeZone } from '../values/time-zone.js';
import { MysqlBatches } from './mysql-batch.js';
import { callRoutine } from './mysql-call.js';
import type { Reply } from './mysql-channel.js';
import { MysqlColumns, type ValueOptions } from './mysql-columns.js';
import { describeStatement } from './mysql-describe.js';
import { statementError } from './mysql-errors.js';
import { countOf, MysqlKeys } from './mysql-keys.js';
import { MysqlRunner, type Sender } from './mysql-runner.js';
import type { MysqlSession } from './mysql-session.js';
import type { Statement } from './mysql-statements.js';
import { MysqlStream } from './mysql-stream.js';
import { MysqlTables } from './mysql-tables.js';

/** What the connections of one data source share. */
export interface MysqlShared {
  readonly columns: MysqlColumns;
  readonly tables: MysqlTables;
  readonly keys: MysqlKeys;
  readonly timeZone: TimeZone;
  readonly statementCacheSize: number;
}

export function shareBetweenConnections(options: ValueOptions, statementCacheSize: number): MysqlShared {
  const columns = new MysqlColumns(options);
  const tables = new MysqlTables();
  return { columns, tables, keys: new MysqlKeys(columns, tables), timeZone: options.timeZone, statementCacheSize };
}

/** One connection to MySQL or MariaDB. */
export class MysqlConnection implements DriverConnection {
  readonly #session: MysqlSession;
  readonly #shared: MysqlShared;
  readonly #runner: MysqlRunner;
  readonly #batches: MysqlBatches;
  #stream: MysqlStream | undefined;
  #killing: Promise<unknown> | undefined;
  #closing: Promise<void> | undefined;

  constructor(session: MysqlSession, shared: MysqlShared) {
    this.#session = session;
    this.#shared = shared;
    this.#runner = new MysqlRunner(session, shared);
    this.#batches = new MysqlBatches(this.#runner, shared.tables);
    // The server does not notice that its client has gone until the statement ends.
    session.channel.onSilence = () => void (this.#killing = session.kill());
  }

  get state(): DriverConnection['state'] {
    const { tainted, calls, transaction } = this.#runner;
    if (this.#session.channel.lost || tainted) return 'broken';
    return calls > 0 || transaction.open || this.#stream?.active ? 'dirty' : 'clean';
  }

  get lost(): boolean {
    return this.#session.channel.lost !== undefined;
  }

  get busy(): boolean {
    return this.#runner.calls > 0;
  }

  retire(): void {
    this.#runner.tainted = true;
  }

  query(
    command: SqlCommand,
    values: readonly unknown[],
    limits?: RunLimits,
    take?: (part: ResultSet) => void,
  ): Promise<ResultSet> {
    if (take) return this.#limited(limits, (watch) => this.#queryInParts(command, values, take, watch));
    if (!hasLimits(limits)) return this.#runner.run(command, values, this.#toResultSet);
    return this.#limited(limits, (watch) => this.#runner.run(command, values, this.#toResultSet, watch));
  }

  update(command: SqlCommand, values: readonly unknown[], limits?: RunLimits): Promise<UpdateResult> {
    if (!hasLimits(limits) && !command.keys?.hints.length) return this.#runner.run(command, values, toCount);
    return this.#limited(limits, (watch) => this.#update(command, values, watch));
  }

  batch(command: SqlCommand, table: ValueTable, limits?: RunLimits): Promise<UpdateResult[]> {
    return this.#limited(limits, (watch) =>
      this.#batches.run(command, table, this.#sender(watch), (part, values) => this.#update(part, values, watch)),
    );
  }

  call(
    command: SqlCommand,
    values: readonly unknown[],
    parameters: readonly CallParameter[],
    limits?: RunLimits,
  ): Promise<CallResult> {
    return this.#limited(limits, (watch) => {
      const caller = { ...this.#sender(watch), session: this.#session, columns: this.#shared.columns };
      return callRoutine(caller, command, values, parameters);
    });
  }

  stream(command: SqlCommand, values: readonly unknown[], fetchSize: number, limits?: RunLimits): RowStream {
    const source = { channel: this.#session.channel, runner: this.#runner, columns: this.#shared.columns };
    return (this.#stream = new MysqlStream(source, command, values, fetchSize, limits));
  }

  describe(command: SqlCommand): Promise<Description> {
    return this.#guard(() => describeStatement(this.#session.channel, this.#shared.columns, command));
  }

  begin(options: BeginOptions = {}): Promise<void> {
    const isolation = options.isolation ?? this.#session.isolation;
    return this.#guard(() => this.#runner.transaction.begin({ ...options, isolation }));
  }

  commit(): Promise<void> {
    return this.#guard(() => this.#runner.transaction.commit());
  }

  rollback(): Promise<void> {
    return this.#guard(() => this.#runner.transaction.rollback());
  }

  savepoint(name: string): Promise<void> {
    return this.#guard(() => this.#runner.transaction.savepoint(name));
  }

  rollbackToSavepoint(name: string): Promise<void> {
    return this.#guard(() => this.#runner.transaction.rollbackToSavepoint(name));
  }

  releaseSavepoint(name: string): Promise<void> {
    return this.#guard(() => this.#runner.transaction.releaseSavepoint(name));
  }

  async reset(): Promise<void> {
    await this.#stream?.close();
    if (this.#runner.calls === 0) await this.#runner.transaction.rollback();
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #close(): Promise<void> {
    const { channel, giveBack } = this.#session;
    const reusable = this.state === 'clean';
    if (giveBack && reusable) this.#runner.statements.clear();
    await (giveBack ? giveBack(reusable) : channel.close());
    await this.#killing;
  }

  readonly #toResultSet = ({ fields, rows }: Reply, statement: Statement): ResultSet => {
    if (fields === undefined) return NO_RESULT;
    const { columns } = this.#shared;
    statement.rowCount = rows.length;
    return columns.resultSet((statement.layout = columns.layoutOf(fields, statement.layout)), rows);
  };

  #queryInParts(
    command: SqlCommand,
    values: readonly unknown[],
    take: (part: ResultSet) => void,
    watch: LimitWatch,
  ): Promise<ResultSet> {
    const runner = this.#runner;
    let rowCount = 0;
    const read = (reply: Reply, statement: Statement): ResultSet => {
      const resultSet = this.#toResultSet(reply, statement);
      statement.rowCount = rowCount += reply.rows.length;
      return resultSet;
    };
    return runner.run(command, values, read, watch, (statement, bound) =>
      runner.statements.run(statement, bound, (part) => take(read(part, statement))),
    );
  }

  #update(command: SqlCommand, values: readonly unknown[], watch: LimitWatch): Promise<UpdateResult> {
    if (!command.keys?.hints.length) return this.#runner.run(command, values, toCount, watch);
    return this.#shared.keys.insert(this.#sender(watch), command, values);
  }

  #sender(watch: LimitWatch): Sender {
    return {
      returning: this.#session.returning,
      run: (command, values) => this.#runner.run(command, values, (reply) => reply, watch),
    };
  }

  #limited<T>(limits: RunLimits | undefined, work: (watch: LimitWatch) => Promise<T>): Promise<T> {
    const runner = this.#runner;
    const { channel } = this.#session;
    const lostBefore = channel.lost;
    return this.#guard(
      () => runner.stopper.limit(limits, work),
      (error) => {
        // TIMEOUT and ABORTED would say that the statement was stopped, which nobody has confirmed.
        const unconfirmed = hasLimits(limits) && channel.lost !== lostBefore && runner.lastEffect !== 'read';
        const undone = runner.transaction.open && runner.lastEffect === 'write';
        if (!unconfirmed || undone || (error.code !== 'TIMEOUT' && error.code !== 'ABORTED')) return error;
        const reason = 'The connection was lost while this statement was being stopped, so it may have taken effect.';
        return databaseError('CONNECTION_LOST', reason, { cause: error, sql: error.sql });
      },
    );
  }

  async #guard<T>(work: () => Promise<T>, explain?: (error: PersistenceError) => PersistenceError): Promise<T> {
    this.#runner.calls++;
    try {
      return await work();
    } catch (error) {
      const reported = statementError(error);
      throw explain?.(reported) ?? reported;
    } finally {
      this.#runner.calls--;
    }
  }
}

function toCount(reply: Reply): UpdateResult {
  return { count: countOf(reply) };
}

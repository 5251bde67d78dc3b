import type {
  Awaitable,
  CallResult,
  Connection,
  ReplicaReader,
  ResultSet,
  RowStream,
  RunLimits,
  SqlCommand,
  Transaction,
  UpdateResult,
} from '@tybatis/datasource';
import { ExecutorError } from '@tybatis/errors';
import { then } from '../awaitable.js';
import type { SessionCaches } from '../caching/session-caches.js';
import { limitsOf } from '../execution/call-options.js';
import type { ExecutorHost } from '../execution/executor-host.js';
import type { Runtime } from '../execution/runtime.js';
import { intercept } from '../plugins/interceptor-chain.js';
import { sharesWithCache, usesSharedCache } from '../session/replica-rules.js';
import { refuseSelfWait } from '../transactions/self-wait.js';
import { QueryReport } from './query-report.js';
import { SharedStream } from './shared-stream.js';
import { valuesOf, type SqlPart } from './sql-plan.js';
import type { BatchCall, BoundCall, StatementCall, UpdateCall } from './statement-call.js';

const DEFAULT_FETCH_SIZE = 1000;

/** The number of rows that a write's statements matched, in all. */
export const countMatched = (results: readonly UpdateResult[]): number =>
  results.reduce((sum, { count }) => sum + count, 0);

/** Renders statements and sends them down one transaction's connection. Each step passes through the plugins. */
export class StatementHandler {
  readonly #runtime: Runtime;
  readonly #transaction: Transaction;
  readonly #host: ExecutorHost;
  readonly #shared: SessionCaches;
  #stream: SharedStream | undefined;

  constructor(runtime: Runtime, transaction: Transaction, host: ExecutorHost, shared: SessionCaches) {
    this.#runtime = runtime;
    this.#transaction = transaction;
    this.#host = host;
    this.#shared = shared;
  }

  /** The stream that holds the connection, if one does. */
  get openStream(): SharedStream | undefined {
    return this.#stream?.holdsConnection ? this.#stream : undefined;
  }

  render({ statement, parameter, options }: UpdateCall): StatementCall {
    const runtime = this.#runtime;
    const bound = statement.sqlSource.getBoundSql(parameter);
    const boundSql = runtime.intercepted ? runtime.compiled(statement).rewritable(bound, runtime.dataSource) : bound;
    return { statement, parameter, options, boundSql };
  }

  /** Settles the SQL and the values that will be sent. */
  bind(rendered: StatementCall): Awaitable<BoundCall> {
    const runtime = this.#runtime;
    const { statement, parameter, options } = rendered;
    const { statementHandler, parameterHandler } = runtime.chains;
    return then(
      intercept(statementHandler.prepare, this.#host, rendered, (call) => call.boundSql),
      (boundSql) => {
        const values = intercept(
          parameterHandler.setParameters,
          this.#host,
          { statement, parameter, options, boundSql },
          (call) => runtime.compiled(statement).bind(call.boundSql, call.parameter),
        );
        return then(values, (bound) => ({ statement, parameter, options, boundSql, values: bound }));
      },
    );
  }

  /** The SQL statements in a call's text. */
  partsOf({ statement, boundSql }: StatementCall): readonly SqlPart[] {
    return this.#runtime.compiled(statement).partsOf(boundSql, this.#runtime.dataSource);
  }

  query(bound: BoundCall): Awaitable<ResultSet[]> {
    return intercept(this.#runtime.chains.statementHandler.query, this.#host, bound, (call) =>
      this.#sendParts(call, 'query', (report, results: ResultSet[]) => {
        const resultSets = results.length === 1 ? results : results.filter(({ columns }) => columns.length > 0);
        for (const resultSet of resultSets) report?.saw(resultSet);
        report?.endRows();
        return resultSets;
      }),
    );
  }

  update(bound: BoundCall): Awaitable<UpdateResult[]> {
    return intercept(this.#runtime.chains.statementHandler.update, this.#host, bound, (call) =>
      this.#sendParts(call, 'update', (report, results: UpdateResult[]) => {
        report?.endUpdates([countMatched(results)]);
        return results;
      }),
    );
  }

  batch(whole: BatchCall): Awaitable<UpdateResult[]> {
    return intercept(this.#runtime.chains.statementHandler.batch, this.#host, whole, ({ calls }) =>
      this.batchOfValues(
        calls[0]!,
        calls.map(({ values }) => values),
        calls,
      ),
    );
  }

  /** Sends the SQL of `first` with each list of values, past the plugins. The `calls` are for the log. */
  async batchOfValues(
    first: BoundCall,
    valueLists: Iterable<readonly unknown[]>,
    calls?: readonly BoundCall[],
  ): Promise<UpdateResult[]> {
    const part = this.#onlyPart(first);
    const connection = await this.#noted(first, () => this.#connect(first, 'write'));
    const report = calls && this.#report(calls);
    const lists = part.picks ? Array.from(valueLists, (values) => valuesOf(part, values)) : valueLists;
    const results = await timed(report, () => connection.batch(part.command, lists, this.#limits(first)));
    report?.endUpdates(results.map(({ count }) => count));
    return results;
  }

  call(bound: BoundCall): Awaitable<CallResult> {
    return intercept(this.#runtime.chains.statementHandler.call, this.#host, bound, async (call) => {
      const part = this.#onlyPart(call);
      const { parameterMappings } = call.boundSql;
      const picks = part.picks ?? parameterMappings.map((_, index) => index);
      const parameters = picks.map((index) => ({
        ...parameterMappings[index],
        mode: parameterMappings[index]!.mode ?? 'IN',
      }));
      if (parameters.some(({ mode }) => mode !== 'IN')) checkTakesOutputs(call);
      const connection = await this.#noted(call, () => this.#connect(call, accessOf(call)));
      const report = this.#report([call]);
      const result = await timed(report, () =>
        connection.call(part.command, valuesOf(part, call.values), parameters, this.#limits(call)),
      );
      for (const resultSet of result.resultSets) report?.saw(resultSet);
      if (call.statement.commandType === 'select') report?.endRows();
      else report?.endUpdates([result.count]);
      return { ...result, outputs: parameterMappings.map((_, index) => result.outputs[picks.indexOf(index)]) };
    });
  }

  stream(bound: BoundCall): Awaitable<RowStream> {
    return intercept(this.#runtime.chains.statementHandler.stream, this.#host, bound, async (call) => {
      const part = this.#onlyPart(call);
      const fetchSize =
        call.statement.fetchSize || this.#runtime.configuration.settings.defaultFetchSize || DEFAULT_FETCH_SIZE;
      const connection = await this.#noted(call, () => this.#connectToRead(call, 'stream'));
      const source = connection.stream(
        part.command,
        valuesOf(part, call.values),
        Math.ceil(fetchSize),
        this.#limits(call),
      );
      const stream = (this.#stream = new SharedStream(source, this.#report([call])));
      // Whether a write takes effect must not depend on how many of its rows are read.
      if (accessOf(call) === 'write') await stream.runToEnd();
      return stream;
    });
  }

  /** Does all of `work` or none of it, on behalf of `call`. */
  async atomically<T>(call: UpdateCall, work: () => Awaitable<T>): Promise<T> {
    await this.#connect(call, accessOf(call));
    return this.#transaction.atomically(work, this.#limits(call));
  }

  #sendParts<T>(
    call: BoundCall,
    method: 'query' | 'update',
    finish: (report: QueryReport | undefined, results: T[]) => T[],
  ): Awaitable<T[]> {
    const parts = this.partsOf(call);
    const connecting = this.#noted(call, () =>
      method === 'update' ? this.#connect(call, 'write') : this.#connectToRead(call, 'query'),
    );
    return then(connecting, (connection) => {
      const limits = this.#limits(call);
      const report = this.#report([call]);
      const send = (command: SqlCommand, values: readonly unknown[]): Awaitable<T> =>
        (connection as Connection)[method](command, values, limits) as Awaitable<T>;
      const sendAll = (): Awaitable<T[]> => {
        if (parts.length === 1)
          return then(send(parts[0]!.command, valuesOf(parts[0]!, call.values)), (result) => [result]);
        return this.#transaction.atomically(async () => {
          const results: T[] = [];
          for (const part of parts) results.push(await send(part.command, valuesOf(part, call.values)));
          return results;
        }, limits);
      };
      return then(timed(report, sendAll), (results) => finish(report, results));
    });
  }

  /** Shows the shared caches the SQL as it is sent, after every plugin. */
  #noted<T>(call: BoundCall, connect: () => Awaitable<T>): Awaitable<T> {
    const stamping = this.#shared.sending(call, this.#transaction.transactional);
    return stamping ? stamping.then(connect) : connect();
  }

  #onlyPart(call: BoundCall): SqlPart {
    const parts = this.partsOf(call);
    if (parts.length === 1) return parts[0]!;
    throw new ExecutorError(
      'SEVERAL_STATEMENTS',
      'A CALLABLE statement holds one SQL statement. Give each its own element.',
    );
  }

  /** A read that may fill a shared cache takes the primary, and so does all that the call runs after it. */
  #connectToRead(call: BoundCall, method: 'query' | 'stream'): Awaitable<Connection | ReplicaReader> {
    const transaction = this.#transaction;
    if (!transaction.replicaReader) return this.#connect(call, accessOf(call));
    const { statement } = call;
    const { configuration } = this.#runtime;
    const cached =
      (method === 'query' && usesSharedCache(statement, configuration)) || sharesWithCache(statement, configuration);
    if (cached || accessOf(call) === 'write' || this.partsOf(call).length > 1)
      return this.#connect(call, accessOf(call));
    transaction.borrower.statement = statement.id;
    const limits = this.#limits(call);
    // The cursor that is read to its end here may itself move to the primary.
    return then(
      this.openStream?.buffer(limits?.signal),
      () => transaction.replicaReader ?? transaction.connection(limits),
    );
  }

  #connect(call: UpdateCall, access: 'read' | 'write'): Awaitable<Connection> {
    this.#transaction.borrower.statement = call.statement.id;
    refuseSelfWait(this.#runtime, this.#transaction, access);
    const limits = this.#limits(call);
    const stream = this.openStream;
    return stream
      ? stream.buffer(limits?.signal).then(() => this.#transaction.connection(limits))
      : this.#transaction.connection(limits);
  }

  #limits(call: UpdateCall): RunLimits | undefined {
    return limitsOf(call, this.#runtime.configuration.settings);
  }

  #report(calls: readonly BoundCall[]): QueryReport | undefined {
    const { configuration } = this.#runtime;
    const { log } = this.#runtime.compiled(calls[0]!.statement);
    return log || configuration.onQuery ? new QueryReport(configuration, log, calls) : undefined;
  }
}

function accessOf({ statement }: UpdateCall): 'read' | 'write' {
  return statement.commandType === 'select' && !statement.affectData ? 'read' : 'write';
}

/** It is checked first, since afterwards the procedure has run and its outputs are lost. */
function checkTakesOutputs({ parameter }: UpdateCall): void {
  if (typeof parameter === 'object' && parameter !== null && !Object.isFrozen(parameter)) return;
  const reason = 'OUT and INOUT values are set on the parameter. Pass an object that is not frozen.';
  throw new ExecutorError('INVALID_OUT_PARAMETER', reason);
}

function timed<T>(report: QueryReport | undefined, work: () => Awaitable<T>): Awaitable<T> {
  return report ? report.time(work) : work();
}

import {
  Transaction,
  type Awaitable,
  type Borrower,
  type Connection,
  type DataSource,
  type ResultSet,
  type RunLimits,
  type SqlCommand,
  type UpdateResult,
} from '@tybatis/datasource';
import type { BoundSql, MappedStatement } from '@tybatis/mapping';
import { tablesOf } from '../caching/statement-tables.js';
import { isNone } from '../caching/table-clock.js';
import { failureOf } from '../failure.js';
import { mayBeLazy } from '../lazy/lazy-parameters.js';
import { ObjectCollector } from '../results/object-collector.js';
import type { ReadOptions } from '../results/result-reader.js';
import type { CompiledStatement } from '../statements/compiled-statement.js';
import { valuesOf } from '../statements/sql-plan.js';
import type { BoundCall } from '../statements/statement-call.js';
import type { BatchGroup } from './batch-group.js';
import { limitsOf, NO_OPTIONS } from './call-options.js';
import type { Runtime } from './runtime.js';

// The fast path. Most statements have no cache, plugin, listener, nested select or <selectKey>, and a call of one needs
// no session and no executor: it is rendered, sent and mapped. A property test holds it equal to the executor's way.

/** What one call does with its connection, and with the answer once the connection is given back. */
interface Step<T, R> {
  send(connection: Connection, command: SqlCommand, values: readonly unknown[]): Awaitable<T>;
  finish(result: T, parameter: unknown): R;
}

/** From this many rows on, a result is worth mapping while it arrives. */
const LONG_RESULT = 256;

/** The direct way to run one statement, for calls without options. */
export class Shortcut {
  readonly #compiled: CompiledStatement;
  readonly #runtime: Runtime;
  readonly #dataSource: DataSource;
  readonly #borrower: Borrower;
  readonly #limits: RunLimits | undefined;
  readonly #readOptions: ReadOptions;
  /** Whether the last result was long, or there has been none. */
  #expectsMany = true;

  private constructor(compiled: CompiledStatement, runtime: Runtime) {
    const { dataSource } = runtime;
    const { settings } = runtime.configuration;
    this.#runtime = runtime;
    this.#compiled = compiled;
    this.#dataSource = dataSource;
    this.#borrower = { kind: 'call', statement: compiled.statement.id };
    this.#limits = limitsOf({ statement: compiled.statement, parameter: undefined, options: NO_OPTIONS }, settings);
    const { returnInstanceForEmptyRow } = settings;
    const ordered = compiled.statement.resultOrdered === true;
    this.#readOptions = { offset: 0, limit: Infinity, ordered, returnInstanceForEmptyRow };
  }

  /** `undefined` where the statement needs the executor. */
  static of(statement: MappedStatement, kind: 'select' | 'write', runtime: Runtime): Shortcut | undefined {
    if ((statement.commandType === 'select') !== (kind === 'select')) return undefined;
    const compiled = runtime.compiled(statement);
    if (compiled.shortcut === undefined)
      compiled.shortcut = isPlain(compiled, runtime) ? new Shortcut(compiled, runtime) : null;
    return compiled.shortcut ?? undefined;
  }

  /** Whether it can take this parameter. A lazy property of one is loaded by the executor. */
  serves(parameter: unknown): boolean {
    return !mayBeLazy(this.#runtime, parameter);
  }

  /** Each of these gives `undefined`, having sent nothing, where the text holds several statements, or a cache must hear of it. */
  select(parameter: unknown): Awaitable<unknown[]> | undefined {
    return this.#run(parameter, this.#expectsMany ? this.#readInParts() : this.#read);
  }

  /** As `select`, on a replica where there is one. */
  selectAnywhere(parameter: unknown): Awaitable<unknown[]> | undefined {
    if (this.#dataSource.replicaReader === undefined) return this.select(parameter);
    const compiled = this.#compiled;
    const bound = compiled.statement.sqlSource.getBoundSql(parameter);
    const fail = (error: unknown): never => {
      throw failureOf(error, compiled.statement, bound.sql);
    };
    try {
      const parts = compiled.partsOf(bound, this.#dataSource);
      if (parts.length > 1 || this.#concernsCaches(bound)) return undefined;
      const part = parts[0]!;
      return this.#readReplica(part.command, valuesOf(part, compiled.bind(bound, parameter))).catch(fail);
    } catch (error) {
      return fail(error);
    }
  }

  update(parameter: unknown): Awaitable<number> | undefined {
    if (this.#runtime.caches.invalidations.active) return undefined;
    return this.#run(parameter, this.#write);
  }

  /** Adds a write to a group of a batch. One that renders other SQL is given back, for the batch to place. */
  addTo(group: BatchGroup, parameter: unknown): BoundCall | undefined {
    const { statement } = this.#compiled;
    const boundSql = statement.sqlSource.getBoundSql(parameter);
    const values = this.#compiled.bind(boundSql, parameter);
    if (boundSql.substitutions?.length || !group.takes(statement, boundSql.sql, NO_OPTIONS))
      return { statement, parameter, options: NO_OPTIONS, boundSql, values };
    group.addValues(parameter, values);
    return undefined;
  }

  #concernsCaches(bound: BoundSql): boolean {
    const runtime = this.#runtime;
    return runtime.caches.invalidations.active && !isNone(tablesOf(runtime, this.#compiled.statement, bound).writes);
  }

  async #readReplica(command: SqlCommand, values: readonly unknown[]): Promise<unknown[]> {
    const transaction = new Transaction(this.#dataSource);
    Object.assign(transaction.borrower, this.#borrower);
    transaction.useReplicas();
    try {
      return this.#collector().finish(await transaction.replicaReader!.query(command, values, this.#limits));
    } finally {
      transaction.close();
    }
  }

  #run<T, R>(parameter: unknown, step: Step<T, R>): Awaitable<R> | undefined {
    const compiled = this.#compiled;
    const bound = compiled.statement.sqlSource.getBoundSql(parameter);
    let borrowed: Awaitable<Connection> | undefined;
    try {
      const parts = compiled.partsOf(bound, this.#dataSource);
      if (parts.length > 1 || this.#concernsCaches(bound)) return undefined;
      const part = parts[0]!;
      const values = valuesOf(part, compiled.bind(bound, parameter));
      borrowed = this.#dataSource.getConnection(undefined, this.#borrower);
      const sent = borrowed instanceof Promise ? undefined : step.send(borrowed, part.command, values);
      if (borrowed instanceof Promise || sent instanceof Promise) {
        const sendOn = (connection: Connection): Awaitable<T> => sent ?? step.send(connection, part.command, values);
        return this.#runLater(borrowed, sendOn, step, parameter, bound.sql);
      }
      borrowed.release();
      borrowed = undefined;
      return step.finish(sent as T, parameter);
    } catch (error) {
      (borrowed as Connection | undefined)?.release();
      throw failureOf(error, compiled.statement, bound.sql);
    }
  }

  async #runLater<T, R>(
    borrowed: Awaitable<Connection>,
    send: (connection: Connection) => Awaitable<T>,
    step: Step<T, R>,
    parameter: unknown,
    sql: string,
  ): Promise<R> {
    try {
      const connection = borrowed instanceof Promise ? await borrowed : borrowed;
      let result: T;
      try {
        result = await send(connection);
      } finally {
        connection.release();
        // A mapper that was added in the meantime may have brought the factory's first cache.
        const { invalidations } = this.#runtime.caches;
        if (this.#compiled.statement.commandType !== 'select' && invalidations.active)
          await invalidations.invalidate('all');
      }
      return step.finish(result, parameter);
    } catch (error) {
      throw failureOf(error, this.#compiled.statement, sql);
    }
  }

  readonly #write: Step<UpdateResult, number> = {
    send: (connection, command, values) => connection.update(command, values, this.#limits),
    finish: (result, parameter) => {
      for (const key of this.#compiled.keys) key.set(parameter, [result]);
      return result.count;
    },
  };

  readonly #read: Step<ResultSet, unknown[]> = {
    send: (connection, command, values) => connection.query(command, values, this.#limits),
    finish: (result) => this.#finishRead(this.#collector(), result),
  };

  #readInParts(): Step<ResultSet, unknown[]> {
    const collector = this.#collector();
    return {
      send: (connection, command, values) => connection.query(command, values, this.#limits, collector.taker()),
      finish: (rest) => this.#finishRead(collector, rest),
    };
  }

  #collector(): ObjectCollector {
    return new ObjectCollector(this.#compiled.mappers[0]!, this.#readOptions);
  }

  #finishRead(collector: ObjectCollector, rest: ResultSet): unknown[] {
    const objects = collector.finish(rest);
    this.#expectsMany = collector.rowCount >= LONG_RESULT;
    return objects;
  }
}

function isPlain({ statement, mappers, log }: CompiledStatement, { configuration, intercepted }: Runtime): boolean {
  if (intercepted || log || configuration.onQuery || statement.affectData) return false;
  // A reload may give the statement a cache before its write commits.
  if (statement.revision && statement.flushCache) return false;
  if (statement.cache !== undefined && configuration.settings.cacheEnabled) return false;
  if (statement.statementType === 'CALLABLE' || statement.keyGenerator?.kind === 'select') return false;
  return mappers.length === 1 && !statement.resultSets?.length && mappers[0]!.isSelfContained();
}

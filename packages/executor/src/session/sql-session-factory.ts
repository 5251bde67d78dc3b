import type { PoolStatistics } from '@tybatis/datasource';
import { ExecutorError } from '@tybatis/errors';
import type { Configuration } from '@tybatis/mapping';
import { tableNamed } from '../caching/declared-tables.js';
import { invalidOption } from '../execution/call-options.js';
import { Runtime } from '../execution/runtime.js';
import { failureOf } from '../failure.js';
import { runTransaction, type TransactionOptions } from '../transactions/run-transaction.js';
import { LoneCalls } from './lone-calls.js';
import type { MapperProvider } from './mapper-type.js';
import { openSession, type SessionMaker, type SessionOptions } from './open-session.js';
import { OpenSessions } from './open-sessions.js';
import type { SqlSession } from './sql-session.js';
import { StatementRunner } from './statement-runner.js';

/** The SQL of a statement for one parameter. */
export interface RenderedSql {
  /** The text, with `?` placeholders. */
  readonly sql: string;
  /** The values, before any type handler. */
  readonly values: unknown[];
}

/** An application's database. Its statement methods join the surrounding `transaction`, or else run alone and commit. */
export class SqlSessionFactory extends StatementRunner implements AsyncDisposable {
  readonly #maker: SessionMaker;
  readonly #stopWatching: (() => void) | undefined;
  readonly #lone: LoneCalls;
  #closing: Promise<void> | undefined;

  /** Builds the shared caches and checks the plugins, whose `setup` has already been called. */
  constructor(configuration: Configuration, mappers?: MapperProvider) {
    const runtime = new Runtime(configuration, mappers);
    const sessions = new OpenSessions(configuration.warn);
    const lone = new LoneCalls(runtime, sessions);
    super(runtime, () => {
      const scope = runtime.ambient.get();
      if (!scope || scope.transactional) return scope ?? lone.current;
      // A block without a transaction takes the calls only where its options make a difference to them.
      return (scope.state.kind.batch || scope.state.kind.begin) && !scope.ended ? scope : lone.current;
    });
    this.#lone = lone;
    this.#maker = { runtime, sessions, fallback: lone.fallback };
    this.#stopWatching = configuration.watcher?.watch((next) =>
      runtime.caches.adopt(configuration.cacheDeclarations, next.cacheDeclarations),
    );
  }

  /** How many connections are in use and idle at this moment, and how many callers wait for one. */
  get poolStatistics(): PoolStatistics {
    return this.configuration.dataSource?.statistics ?? { active: 0, idle: 0, waiting: 0 };
  }

  /** The SQL and values that a call would send, before any plugin. It needs no database. */
  render(id: string, parameter?: unknown): RenderedSql {
    const statement = this.configuration.statements.get(id);
    try {
      const { sql, values } = statement.sqlSource.getBoundSql(parameter);
      return { sql, values: [...values] };
    } catch (error) {
      throw failureOf(error, statement);
    }
  }

  /** Opens a session, which its caller commits and closes. */
  openSession(options: SessionOptions = {}): SqlSession {
    return openSession(this.#maker, options);
  }

  /** Runs `work` in a transaction, which commits when it returns and rolls back when it throws. */
  transaction<T>(work: (session: SqlSession) => T | PromiseLike<T>, options: TransactionOptions = {}): Promise<T> {
    return runTransaction(this.#maker, work, options);
  }

  /** Runs `work` with none of its reads sent to a replica, so they see every commit. It begins no transaction. */
  async onPrimary<T>(work: () => T | PromiseLike<T>): Promise<T> {
    if (typeof work !== 'function') throw invalidOption('callback', 'a function, as in onPrimary(async () => …)');
    return this.#lone.pin(work);
  }

  /**
   * Outdates the cached results that read any of these tables, or all results. It is for writes that the factory cannot
   * see, once they are committed. It takes effect at once, also inside a transaction.
   */
  async invalidateCache(tables?: readonly string[]): Promise<void> {
    const { caches } = this.#maker.runtime;
    const names = Array.isArray(tables) ? tables.map(tableNamed).filter((name) => name !== undefined) : undefined;
    if (tables !== undefined && (!names || names.length < tables.length))
      throw invalidOption('tables', `a list of names, such as ['orders'], or left out for all`);
    if (caches.closed || names?.length === 0) return;
    await caches.invalidations.invalidate(caches.invalidations.declared.widen(names ?? 'all'));
  }

  /** Lets the work under way finish, ends every connection, and then closes the caches and the plugins. */
  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #close(): Promise<void> {
    this.#stopWatching?.();
    const { runtime, sessions } = this.#maker;
    const { dataSource, plugins } = this.configuration;
    const failures: unknown[] = [];
    const attempt = async (close: () => unknown): Promise<void> => {
      try {
        await close();
      } catch (error) {
        failures.push(error);
      }
    };
    if (sessions.starting) await sessions.letStart();
    let disconnected = false;
    await Promise.all([
      attempt(() => dataSource?.close()).then(() => (disconnected = true)),
      sessions.drain(() => disconnected),
    ]);
    runtime.caches.closed = true;
    const closePlugins = plugins.map((plugin) => () => plugin.close?.()).reverse();
    for (const close of [...runtime.caches.closers(), ...closePlugins]) await attempt(close);
    if (failures.length === 0) return;
    const reason = `Everything was told to close, and ${failures.length} failed. ${String(failures[0])}`;
    throw new ExecutorError('CLOSE_FAILED', reason, { cause: failures[0] });
  }
}

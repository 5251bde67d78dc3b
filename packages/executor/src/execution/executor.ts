import type { Awaitable, Transaction } from '@tybatis/datasource';
import { PersistenceError, TransactionError } from '@tybatis/errors';
import type { MappedStatement } from '@tybatis/mapping';
import { settle, then } from '../awaitable.js';
import { SessionCaches } from '../caching/session-caches.js';
import { loadLazyParameters } from '../lazy/lazy-parameters.js';
import { selectAll } from '../lazy/lazy-siblings.js';
import { intercept } from '../plugins/interceptor-chain.js';
import type { QueryCall, QueryOrigin } from '../plugins/query-call.js';
import type { StatementCall, UpdateCall } from '../statements/statement-call.js';
import { StatementHandler } from '../statements/statement-handler.js';
import { refuseSelfWait } from '../transactions/self-wait.js';
import { Batch, type BatchResult } from './batch.js';
import type { ExecutorHost } from './executor-host.js';
import { LocalCache } from './local-cache.js';
import type { ObjectStream } from './open-cursor.js';
import { Reads, type ExecutorParts } from './reads.js';
import type { Runtime } from './runtime.js';
import { Writes } from './writes.js';

/** How an executor works. */
export interface ExecutorMode {
  readonly autoCommit: boolean;
  readonly batch: boolean;
  /** Whether it keeps a local cache between statements. */
  readonly inSession: boolean;
  /** Whether it keeps none although it is in a session. */
  readonly forgets?: boolean;
  /** Whether it can read what others have not committed, which no shared cache may keep. */
  readonly readsUncommitted?: boolean;
}

/** Runs the statements of one session, or of one call that has none. Its host makes one call at a time. */
export class Executor {
  readonly #parts: ExecutorParts;
  readonly #transaction: Transaction;
  readonly #autoCommit: boolean;
  readonly #reads: Reads;
  readonly #writes: Writes;
  readonly #batch: Batch | undefined;
  /** How many calls are under way. A plugin's own calls make it more than one. */
  #depth = 0;
  /** Whether anything has been written since the last commit or rollback. */
  #dirty = false;

  constructor(runtime: Runtime, transaction: Transaction, host: ExecutorHost, mode: ExecutorMode) {
    const local = new LocalCache(
      mode.inSession && !mode.forgets && runtime.configuration.settings.localCacheScope === 'SESSION',
    );
    const shared = new SessionCaches(runtime, !mode.readsUncommitted);
    const statements = new StatementHandler(runtime, transaction, host, shared);
    this.#parts = { runtime, host, statements, local, shared };
    this.#transaction = transaction;
    this.#autoCommit = mode.autoCommit;
    this.#reads = new Reads(this.#parts);
    this.#writes = new Writes(this.#parts, this.#reads);
    this.#batch = mode.batch ? new Batch(this.#parts, this.#writes) : undefined;
  }

  query(call: UpdateCall, { method, byPlugin }: QueryOrigin): Awaitable<unknown[]> {
    const { runtime, host, statements } = this.#parts;
    return this.#run(call, () => {
      const { statement, parameter, options, boundSql } = statements.render(call);
      const query: QueryCall = { statement, parameter, options, boundSql, method, byPlugin };
      return intercept(runtime.chains.executor.query, host, query, (each) => this.#select(each, each.readRows));
    });
  }

  /** A lazy property's select. Like any nested select, it is not a call that plugins of the executor see. */
  load(call: UpdateCall): Awaitable<unknown[]> {
    return this.#call(() => this.#select(this.#parts.statements.render(call)));
  }

  /** The selects of a lazy property's siblings. `undefined` where each has to run by itself. */
  loadAll(statement: MappedStatement, parameters: readonly unknown[]): Awaitable<unknown[][] | undefined> {
    return this.#call(() =>
      then(this.#beforeRead(statement), () => selectAll(this.#parts, this.#reads, statement, parameters)),
    );
  }

  openCursor(call: UpdateCall): Awaitable<ObjectStream> {
    const { runtime, host, statements } = this.#parts;
    return this.#run(call, () =>
      intercept(runtime.chains.executor.cursor, host, statements.render(call), (each) =>
        then(this.#beforeRead(each.statement), () => this.#reads.openCursor(each)),
      ),
    );
  }

  readCursor(cursor: ObjectStream): Awaitable<unknown[] | undefined> {
    return this.#call(() => this.#reads.outermost(() => this.#onCursor(() => cursor.read())));
  }

  closeCursor(cursor: ObjectStream): Awaitable<void> {
    return this.#call(() => this.#onCursor(() => cursor.close()));
  }

  update(call: UpdateCall): Awaitable<number> {
    const { runtime, host } = this.#parts;
    return this.#run(call, () => intercept(runtime.chains.executor.update, host, call, (each) => this.#update(each)));
  }

  /** Adds a write to a batch that has begun, by its shortcut. `undefined` where it has to go to `update`. */
  addToBatch(statement: MappedStatement, parameter: unknown): number | undefined {
    const count = this.#batch?.repeat(statement, parameter);
    if (count === undefined) return undefined;
    this.#parts.local.clear();
    this.#dirty = true;
    return count;
  }

  flushStatements(): Awaitable<BatchResult[]> {
    return this.#call(() => this.#flush());
  }

  /** `last` says that the caller rolls back if it fails. */
  async commit(last = false): Promise<void> {
    const { runtime, host, statements, local } = this.#parts;
    let committed = false;
    await intercept(runtime.chains.executor.commit, host, {}, async () => {
      local.clear();
      // An interceptor could swallow the failure and go on to commit a part of the batch.
      await this.#flush(last && this.#transaction.transactional && !runtime.intercepted);
      await statements.openStream?.buffer();
      await this.#commit();
      committed = true;
    });
    if (committed) return;
    const reason =
      'A commit interceptor returned although nothing was committed. Await proceed, and let its error pass.';
    throw new TransactionError('COMMIT_SKIPPED', reason);
  }

  rollback(): Awaitable<void> {
    const { runtime, host } = this.#parts;
    return intercept(runtime.chains.executor.rollback, host, {}, () => this.#rollback('drop'));
  }

  /** Runs the user's code behind a savepoint, once the batch is flushed. If it fails, what it wrote and what it read are forgotten. */
  async nested<T>(work: () => Promise<T>): Promise<T> {
    const { runtime, statements, local, shared } = this.#parts;
    refuseSelfWait(runtime, this.#transaction, 'read');
    await statements.openStream?.buffer();
    shared.begin();
    const whole = async (): Promise<T> => {
      try {
        const result = await work();
        await this.#flush();
        await statements.openStream?.buffer();
        return result;
      } catch (error) {
        this.#batch?.discard();
        await statements.openStream?.close();
        throw error;
      }
    };
    return this.#transaction.atomically(whole).catch((error: unknown) => {
      local.clear();
      shared.publishNothing();
      throw error;
    });
  }

  clearLocalCache(): void {
    this.#parts.local.clear();
  }

  /** Ends the last transaction. As in MyBatis, a session that closes having only read leaves its results in the cache. */
  async finish(outcome: 'commit' | 'rollback' | 'close'): Promise<void> {
    try {
      await this.#parts.statements.openStream?.close();
      if (outcome === 'commit') await this.commit(true);
      else if (outcome === 'rollback') await this.rollback();
      else if (this.#autoCommit && this.#batch) await this.flushStatements();
    } finally {
      // This fails only with the connection, and the server then rolls back by itself.
      const onlyRead = !this.#dirty && !this.#parts.shared.wrote;
      await this.#rollback(outcome === 'close' && onlyRead ? 'publish' : 'drop').catch(() => {});
      this.#transaction.close();
    }
  }

  /** Gives the connection back after a call that has committed by itself. */
  release(): void {
    this.#transaction.close();
  }

  /** A plugin may have wrapped the cursor, and may run statements of its own in it. */
  #onCursor<T>(work: () => Awaitable<T>): Awaitable<T> {
    const { runtime, host } = this.#parts;
    const { executor, statementHandler } = runtime.chains;
    return executor.cursor || statementHandler.stream ? host.enclose(work, true) : work();
  }

  #select(call: StatementCall, readRows?: QueryCall['readRows']): Awaitable<unknown[]> {
    return then(this.#beforeRead(call.statement), () => this.#reads.select(call, readRows));
  }

  #beforeRead(statement: MappedStatement): Awaitable<unknown> {
    const writes = statement.affectData === true || statement.commandType !== 'select';
    if (writes || statement.flushCache) this.#invalidate(statement);
    this.#dirty ||= writes;
    return this.#batch?.isEmpty === false ? this.#flush() : undefined;
  }

  #update(call: UpdateCall): Awaitable<number> {
    const batch = this.#batch;
    this.#reads.batches?.stop();
    this.#invalidate(call.statement);
    this.#dirty = true;
    const write = (): Awaitable<number> =>
      then(this.#writes.prepare(call), (bound) => (batch ? batch.add(bound) : this.#writes.send(bound)));
    // A write and its <selectKey> stand or fall together, also where nothing else would make a transaction of them.
    const pair = call.statement.keyGenerator?.kind === 'select' && !batch && !this.#transaction.transactional;
    return pair ? this.#parts.statements.atomically(call, write) : write();
  }

  #invalidate(statement: MappedStatement): void {
    this.#parts.local.clear();
    this.#parts.shared.flushFor(statement);
  }

  #flush(last = false): Awaitable<BatchResult[]> {
    const { runtime, host } = this.#parts;
    const batch = this.#batch;
    return batch ? intercept(runtime.chains.executor.flushStatements, host, {}, () => batch.flush(last)) : [];
  }

  #run<T>(call: UpdateCall, work: () => Awaitable<T>): Awaitable<T> {
    const { runtime } = this.#parts;
    if (!runtime.hasDeferred) return this.#call(work);
    const load = (select: UpdateCall): Awaitable<unknown[]> => this.load(select);
    return this.#call(() => then(loadLazyParameters(runtime, call, load), work));
  }

  /** One call of the application's. Under auto-commit, it is a transaction of its own. */
  #call<T>(work: () => Awaitable<T>): Awaitable<T> {
    const { statements, shared } = this.#parts;
    shared.begin();
    if (!this.#autoCommit) return work();
    const ends = (): boolean => --this.#depth === 0 && !statements.openStream;
    this.#depth++;
    return settle(
      work,
      (result) => (ends() ? then(this.#commit(), () => result) : result),
      async (error) => {
        // A write that failed here may still have taken effect.
        if (ends()) await Promise.allSettled([(async () => this.#transaction.rollback())(), shared.abandon()]);
        // The next call then takes another connection.
        const lost = error instanceof PersistenceError && error.code === 'CONNECTION_LOST';
        if (lost && this.#depth === 0) this.#transaction.close();
        throw error;
      },
    );
  }

  #commit(): Awaitable<void> {
    const { shared } = this.#parts;
    this.#dirty = false;
    return settle(
      () => this.#transaction.commit(),
      () => shared.commit(),
      async (error) => {
        await shared.abandon();
        throw error;
      },
    );
  }

  async #rollback(results: 'publish' | 'drop'): Promise<void> {
    const { statements, local, shared } = this.#parts;
    this.#dirty = false;
    this.#batch?.discard();
    local.clear();
    try {
      await statements.openStream?.close();
      await this.#transaction.rollback();
    } finally {
      await (results === 'publish' ? shared.commit() : this.#autoCommit ? shared.abandon() : shared.rollback());
    }
  }
}

import type { SqlCommand } from '../connection.js';
import type { LimitWatch } from '../driver/limits.js';
import { bindValues } from './mysql-binding.js';
import type { Reply } from './mysql-channel.js';
import type { MysqlShared } from './mysql-connection.js';
import { codeOf, type MysqlError, statementError } from './mysql-errors.js';
import { withIntegerLists } from './mysql-integer-lists.js';
import type { MysqlSession } from './mysql-session.js';
import { type Effect, MysqlStatements, type Statement } from './mysql-statements.js';
import { MysqlStopper } from './mysql-stopper.js';
import { MysqlTransaction } from './mysql-transaction.js';

/** What work of several statements needs of a connection. Each statement is held to the limits of the whole. */
export interface Sender {
  readonly returning: boolean;
  readonly run: (command: SqlCommand, values: readonly unknown[]) => Promise<Reply>;
}

/** Sends a prepared statement with its bound values. */
export type Send = (statement: Statement, values: unknown[]) => Promise<Reply>;

/** Takes one statement from its text to its answer, and keeps the connection's state in step with what it did. */
export class MysqlRunner {
  readonly statements: MysqlStatements;
  readonly transaction: MysqlTransaction;
  readonly stopper: MysqlStopper;
  /** The calls that are under way. */
  calls = 0;
  /** A statement has left something behind that the next borrower must not inherit. */
  tainted = false;
  /** Rises with each statement that may have changed a session variable. */
  sessionVersion = 0;
  /** The effect of the statement that was sent last. */
  lastEffect: Effect = 'read';
  readonly #session: MysqlSession;
  readonly #shared: MysqlShared;

  constructor(session: MysqlSession, shared: MysqlShared) {
    this.#session = session;
    this.#shared = shared;
    this.statements = new MysqlStatements(session.channel, shared.statementCacheSize, !session.mariadb);
    this.transaction = new MysqlTransaction(session.channel);
    this.stopper = new MysqlStopper(session);
  }

  /** A statement with a `watch` can be stopped. */
  async run<T>(
    command: SqlCommand,
    values: readonly unknown[],
    read: (reply: Reply, statement: Statement) => T,
    watch?: LimitWatch,
    send: Send = this.#execute,
  ): Promise<T> {
    this.transaction.assertUsable();
    watch?.check();
    const sent = withIntegerLists(command, values);
    const { sql } = sent;
    const { statements } = this;
    const keep = command.prepare !== false;
    const bound = bindValues(sent, values, this.#session.typed, this.#shared.timeZone);
    let statement = keep ? statements.cached(sql, bound) : undefined;
    let effect: Effect = (this.lastEffect = 'read');
    let reply: Reply | undefined;
    let spending: Promise<void> | undefined;
    this.calls++;
    if (watch) this.stopper.expose();
    try {
      for (let retried = false; reply === undefined; retried = true) {
        if (statement === undefined) {
          statement = await statements.prepare(sql, bound, keep);
          watch?.check();
        }
        this.lastEffect = effect = statement.effect;
        try {
          reply = await send(statement, bound);
        } catch (error) {
          if (codeOf(error as MysqlError) !== 'STALE_STATEMENT') throw error;
          statements.drop(statement);
          statement = undefined;
          // A stale statement has not run. A procedure may have, up to the one of its own that went stale.
          if (retried || effect === 'other') throw error;
        }
      }
      spending = watch && this.stopper.shield();
      if (spending) await spending;
      if (effect !== 'read' && effect !== 'write') await this.#afterSideEffects(statement!, reply);
    } catch (error) {
      await this.stopper.shield();
      const reported = statementError(error, command.sql, values);
      await this.transaction.afterFailure(effect, error as MysqlError, reported);
      throw reported;
    } finally {
      if (!keep && statement) statements.drop(statement);
      this.calls--;
    }
    if (spending && !statement!.failsWhenKilled) watch!.check();
    return read(reply, statement!);
  }

  readonly #execute: Send = (statement, values) => this.statements.run(statement, values);

  async #afterSideEffects({ effect, taints }: Statement, { header }: Reply): Promise<void> {
    this.sessionVersion++;
    if (effect === 'commit' || taints) this.#shared.tables.forget();
    if (taints) {
      this.tainted = true;
      // A prepared statement stays with the database that it was prepared in.
      this.statements.clear();
    }
    await this.transaction.afterSuccess(effect, header);
  }
}

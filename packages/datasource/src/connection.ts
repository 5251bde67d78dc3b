import type { Awaitable } from './awaitable.js';
import type { Column, ResultSet } from './column.js';
import type { Description } from './description.js';

/**
 * One SQL statement. A caller that repeats a statement passes the same object again, so a connection may keep what
 * it has learned of it by identity.
 */
export interface SqlCommand {
  /** The text, with a `?` for each value. On PostgreSQL, `??` is a literal question mark, as in JDBC. */
  readonly sql: string;
  /** The `jdbcType` that the mapper gave each value, where it gave one. */
  readonly jdbcTypes?: readonly (string | undefined)[] | undefined;
  /**
   * Asks `update` for the keys that the database generates: one for each of `hints`, named by `columns` or, where that
   * is empty, the table's generated key. `hints` are the properties that the keys are meant for.
   */
  readonly keys?: { readonly columns: readonly string[]; readonly hints: readonly string[] } | undefined;
  /** `false` keeps no prepared statement for it, as `statementType="STATEMENT"` asks. Its values are still bound. */
  readonly prepare?: boolean | undefined;
}

/** How one parameter of a procedure is passed. */
export interface CallParameter {
  readonly mode: 'IN' | 'OUT' | 'INOUT';
  readonly jdbcTypeName?: string | undefined;
  readonly numericScale?: number | undefined;
}

/** What stops a statement before its end. It is stopped on the server, and no later statement is ever hit. */
export interface RunLimits {
  /** Gives a `DatabaseError` with the code `ABORTED`, and the signal's reason as `cause`. */
  readonly signal?: AbortSignal | undefined;
  /** Gives the code `TIMEOUT`. For a stream it holds for each read, not for the time between reads. */
  readonly timeoutMs?: number | undefined;
}

/** What a procedure gave back through one parameter: a cell, or the rows of a cursor. */
export type CallOutput = { readonly column: Column; readonly cell: unknown } | { readonly cursor: ResultSet };

/** What a procedure did. */
export interface CallResult {
  /** The results that it selected, in order. */
  readonly resultSets: readonly ResultSet[];
  /** One for each parameter; `undefined` for an IN parameter. */
  readonly outputs: readonly (CallOutput | undefined)[];
  /** The number of rows that the database says it matched, else 0. */
  readonly count: number;
}

/** What a write did. */
export interface UpdateResult {
  /** The number of rows matched, changed or not. */
  readonly count: number;
  /**
   * The keys that were asked for: one row for each row of the statement's VALUES, in order, and one column for each
   * key. A cell is `null` where the key cannot be known. Absent where no key can be tied to its row; never a guess.
   */
  readonly keys?: ResultSet | undefined;
}

/** Rows that are read from the server a part at a time. */
export interface RowStream {
  /** The next rows, never none; `undefined` after the last. The server waits until they are asked for. */
  read(): Awaitable<ResultSet | undefined>;
  /** Stops the query and leaves the connection ready for the next. It may be called at any time, and twice. */
  close(): Awaitable<void>;
}

/** How far a transaction is kept apart from others. */
export type IsolationLevel = 'READ_UNCOMMITTED' | 'READ_COMMITTED' | 'REPEATABLE_READ' | 'SERIALIZABLE';

/** What a borrower is about to do. `snapshot` is a read that must see one state until its transaction ends. */
export type Access = 'read' | 'snapshot' | 'write';

/** How a transaction begins. Nothing here outlasts it. */
export interface BeginOptions {
  readonly isolation?: IsolationLevel | undefined;
  readonly readOnly?: boolean | undefined;
  /** The transaction may well only read, so a database with a single writer takes no lock before the first write. */
  readonly deferred?: boolean | undefined;
}

/**
 * A connection on loan, which commits each statement unless `begin` was called. The holder makes one call at a time.
 * A method may throw as well as reject, and always with a `PersistenceError`.
 *
 * Values are `null`, strings, numbers, `bigint`s, booleans, `Date`s, `Uint8Array`s, and arrays and plain objects,
 * which are bound as JSON or as a PostgreSQL array.
 */
export interface Connection {
  /** Whether it is known to have ended, so that every further statement fails. */
  readonly lost: boolean;
  /**
   * Runs a statement for its rows. One that gives no result has no columns and no rows. A connection is free to hand the
   * first rows to `take`, a part at a time, and the result then holds only the rest. `take` must not throw.
   */
  query(
    command: SqlCommand,
    values: readonly unknown[],
    limits?: RunLimits,
    take?: (part: ResultSet) => void,
  ): Awaitable<ResultSet>;
  /** Runs a statement for its effect. */
  update(command: SqlCommand, values: readonly unknown[], limits?: RunLimits): Awaitable<UpdateResult>;
  /**
   * Does what `update` would for each list of values, in order, in few round trips. It is called inside a transaction.
   * A failure has `batchIndex` where it is known which list failed, and leaves it open how many of the others ran.
   * Lists that come as a `ValueTable` need not be copied.
   */
  batch(command: SqlCommand, valueLists: Iterable<readonly unknown[]>, limits?: RunLimits): Awaitable<UpdateResult[]>;
  /**
   * Calls a procedure or a function, in JDBC's forms `{call p(?)}` and `{? = call f(?)}` or in the database's own. Any
   * other statement runs as it is. An OUT parameter's value is `null`, and a cursor's `jdbcType` is CURSOR or OTHER.
   */
  call(
    command: SqlCommand,
    values: readonly unknown[],
    parameters: readonly CallParameter[],
    limits?: RunLimits,
  ): Awaitable<CallResult>;
  /** Runs a query whose rows are read `fetchSize` at a time. No other call is made until the stream ends or closes. */
  stream(command: SqlCommand, values: readonly unknown[], fetchSize: number, limits?: RunLimits): RowStream;
  /**
   * Prepares a statement or a call, and neither runs nor keeps it. `values` are only samples: it is refused where no
   * values would do. It throws only when the database cannot be asked.
   */
  describe?(
    command: SqlCommand,
    values: readonly unknown[],
    parameters?: readonly CallParameter[],
  ): Awaitable<Description>;
  /** `limits` hold for the wait, where beginning takes a lock. */
  begin(options?: BeginOptions, limits?: RunLimits): Awaitable<void>;
  /** Ends the transaction either way. It fails if the database has rolled the transaction back. */
  commit(): Awaitable<void>;
  rollback(): Awaitable<void>;
  /** Marks a point inside a transaction. `name` is a plain identifier. */
  savepoint(name: string): Awaitable<void>;
  /** Undoes what came after a savepoint and forgets it. The transaction is usable again, even after an error. */
  rollbackToSavepoint(name: string): Awaitable<void>;
  /** Forgets a savepoint and keeps what came after it. */
  releaseSavepoint(name: string): Awaitable<void>;
  /** Whether other borrowers must wait for this one before such an access. Only a single-writer database has it. */
  blocks?(access: Access): boolean;
  /** Ends the loan. An open transaction is rolled back, and a broken connection is discarded. It never throws. */
  release(): void;
  /**
   * Ends the loan and the connection, so that nobody inherits its settings. It never throws. On SQLite in memory and in
   * an application's `Database`, all borrowers share one handle, which stays as it is.
   */
  discard(): void;
}

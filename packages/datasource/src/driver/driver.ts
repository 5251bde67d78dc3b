import type { Awaitable } from '../awaitable.js';
import type { Connection, IsolationLevel, RunLimits, SqlCommand, UpdateResult } from '../connection.js';
import type { DatabaseAddress } from '../data-source.js';
import type { DatabaseUrl } from '../options/database-url.js';
import type { ValueTable } from '../value-table.js';
import type { TimeZone } from '../values/time-zone.js';

/** What the options and the URL say together. It holds the password, so it is kept in closures or `#private` fields. */
export interface ConnectionSettings {
  readonly url: Pick<DatabaseUrl, 'scheme' | 'jdbc' | 'hosts' | 'database'>;
  readonly username: string | undefined;
  readonly password: string | undefined;
  /** The URL's options and the `driver.*` properties, less user, password and time zone. See `readUrlOptions`. */
  readonly options: ReadonlyMap<string, string>;
  /** `serverTimezone`, else the process's. */
  readonly timeZone: TimeZone;
  /** The level of every transaction that names none. */
  readonly isolation: IsolationLevel | undefined;
  /** How many milliseconds the server may stay silent under a statement before the connection is given up. */
  readonly networkTimeout: number | undefined;
  /** How many prepared statements one connection keeps. At least 1. */
  readonly statementCacheSize: number;
}

/** All that is special to one database. It checks the settings at once, opens nothing and loads no driver. */
export type Driver = (settings: ConnectionSettings) => Connector;

/**
 * A `Driver` for a pool that the application has, whose shape has been checked. The settings hold no address and no
 * user; see `refuseOptionsBesidePool`. `connect` borrows, for as long as that pool makes it wait. A connection's `close`
 * gives it back, and destroys it unless it is `clean`. Nothing ends the pool.
 */
export type PoolAdopter = (pool: object, settings: ConnectionSettings) => Connector;

/** Opens the connections of one data source. */
export interface Connector {
  readonly allowMultiQueries?: boolean | undefined;
  readonly file?: string | undefined;
  readonly address?: DatabaseAddress | undefined;
  /** A limit that the database itself puts on the number of open connections. */
  readonly maxConnections?: number | undefined;
  /** Fails with a `DataSourceError` (see `connectionFailed`), and within a bounded time. */
  connect(): Awaitable<DriverConnection>;
  /** Called once, after the last connection has closed. */
  close?(): Awaitable<void>;
}

/** An open connection. The pool lends it behind a guard, so it gets no call from a borrower who has released it. */
export interface DriverConnection extends Omit<Connection, 'batch' | 'release' | 'discard'> {
  /** Whether a call is under way. */
  readonly busy: boolean;
  /**
   * Read at each borrow and release, so it is cheap. `clean` can be lent as it is. `dirty` has an open transaction or
   * stream, or a call under way, and gets `reset`. `broken` is lost or worn out, and gets `close`.
   */
  readonly state: 'clean' | 'dirty' | 'broken';
  batch(command: SqlCommand, table: ValueTable, limits?: RunLimits): Awaitable<UpdateResult[]>;
  /** Makes `state` `broken` for good, so that the connection is ended and never lent again. */
  retire(): void;
  /** Closes an open stream and rolls back. If it fails, or leaves a state other than `clean`, `close` follows. */
  reset(): Awaitable<void>;
  /** Ends the connection in any state, without waiting for a call under way. Failures are ignored. */
  close(): Awaitable<void>;
}

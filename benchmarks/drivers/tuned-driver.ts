/* eslint-disable @typescript-eslint/require-await -- An application's data layer is async on SQLite too. */
import type Sqlite from 'better-sqlite3';
import type mysql from 'mysql2/promise';
import type pg from 'pg';
import type { Database, DatabaseName, Tables } from '../harness/database.js';
import type { Entrant, Runner } from '../harness/workload.js';
import { connectMysql, connectPostgresql, connectSqlite, numbered, sqliteTables } from './bare-drivers.js';

export type Value = string | number | null;
type Call<T> = (values: Value[]) => Promise<T>;

/** Prepares statements once. Each call is one async function around the driver, with rows as arrays. */
export interface TunedDriver {
  one<T>(sql: string, map: (row: unknown[]) => T): Call<T | null>;
  all<T>(sql: string, map: (rows: unknown[][]) => T): Call<T>;
  /** For a statement with no rows. The result is a promise only where the driver's is. */
  write(sql: string): (values: Value[]) => unknown;
  readonly tables?: Tables;
  readonly close: () => unknown;
}

/** better-sqlite3 binds arguments faster than the items of an array. */
export function tunedSqlite(connection: Sqlite.Database): TunedDriver {
  return {
    one(sql, map) {
      const statement = connection.prepare<Value[], unknown[]>(sql).raw();
      return async (values) => {
        const row = statement.get(...values);
        return row ? map(row) : null;
      };
    },
    all(sql, map) {
      const statement = connection.prepare<Value[], unknown[]>(sql).raw();
      return async (values) => map(statement.all(...values));
    },
    write(sql) {
      const statement = connection.prepare<Value[]>(sql);
      return (values) => statement.run(...values);
    },
    tables: sqliteTables(connection),
    close: () => connection.close(),
  };
}

export function tunedPostgresql(client: pg.Client | pg.Pool): TunedDriver {
  let count = 0;
  const all: TunedDriver['all'] = (sql, map) => {
    const [name, text] = [`s${count++}`, numbered(sql)];
    return async (values) => map((await client.query<unknown[]>({ name, text, values, rowMode: 'array' })).rows);
  };
  return {
    one: (sql, map) => all(sql, (rows) => (rows[0] ? map(rows[0]) : null)),
    all,
    write: (sql) => all(sql, () => undefined),
    close: () => client.end(),
  };
}

export function tunedMysql(connection: mysql.Connection): TunedDriver {
  const all: TunedDriver['all'] = (sql, map) => async (values) =>
    map((await connection.execute({ sql, rowsAsArray: true }, values))[0] as unknown[][]);
  return {
    one: (sql, map) => all(sql, (rows) => (rows[0] ? map(rows[0]) : null)),
    all,
    // MySQL cannot prepare a BEGIN.
    write: (sql) => (values) => (values.length > 0 ? connection.execute(sql, values) : connection.query(sql)),
    close: () => connection.end(),
  };
}

export async function connectTuned(database: Database): Promise<TunedDriver> {
  if (database.name === 'sqlite') return tunedSqlite(connectSqlite(database));
  if (database.name === 'mysql') return tunedMysql(await connectMysql(database));
  return tunedPostgresql(await connectPostgresql(database));
}

/** Enters the tuned driver, on one connection and with no pool. */
export function withTunedDriver(prepare: (driver: TunedDriver, name: DatabaseName) => Runner['run']): Entrant {
  return async (database) => {
    const driver = await connectTuned(database);
    return { run: prepare(driver, database.name), tables: driver.tables, close: driver.close };
  };
}

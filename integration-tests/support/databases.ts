// Gives each suite an empty schema on a real database, and skips a server that is not running.
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import mysql from 'mysql2/promise';
import pg from 'pg';

export type DatabaseName = 'sqlite' | 'postgresql' | 'mysql';

export const SERVER_URLS = {
  postgresql: process.env.TYBATIS_POSTGRES_URL ?? 'postgresql://postgres@127.0.0.1:5432/test',
  mysql: process.env.TYBATIS_MYSQL_URL ?? 'mysql://root@127.0.0.1:3306/test',
};

export interface Schema {
  /** A data source URL that reaches this schema alone. */
  url: string;
  /** Runs a script through the bare driver, on a connection of its own. */
  exec(script: string): Promise<void>;
  /** Reads rows through the bare driver, on that same connection. */
  rows(sql: string): Promise<Record<string, unknown>[]>;
  drop(): Promise<void>;
}

export interface TestDatabase extends Omit<Schema, 'drop'> {
  name: DatabaseName;
  /** The server is MySQL itself, and not MariaDB. It has no RETURNING. Known in the suite's hooks and tests. */
  isMysql: boolean;
  /** The column definition of a generated integer key. */
  serial: string;
  /** The one of several spellings that this database takes. */
  pick<T>(choices: Record<DatabaseName, T>): T;
}

const scratchName = () => `tybatis_test_${randomBytes(6).toString('hex')}`;

export const createSchema: Record<DatabaseName, () => Promise<Schema>> = {
  async sqlite() {
    const folder = mkdtempSync(join(tmpdir(), 'tybatis-'));
    const file = join(folder, 'test.db');
    const db = new Sqlite(file);
    db.pragma('journal_mode = WAL');
    db.pragma('synchronous = OFF');
    return {
      url: `sqlite:${file}`,
      exec: async (script) => void db.exec(script),
      rows: async (sql) => db.prepare(sql).all() as Record<string, unknown>[],
      async drop() {
        db.close();
        rmSync(folder, { recursive: true });
      },
    };
  },
  async postgresql() {
    const schema = scratchName();
    const client = new pg.Client(SERVER_URLS.postgresql);
    await client.connect();
    await client.query(`create schema ${schema}; set search_path = ${schema}`);
    const url = new URL(SERVER_URLS.postgresql);
    url.searchParams.set('currentSchema', schema);
    return {
      url: url.href,
      exec: async (script) => void (await client.query(script)),
      rows: async (sql) => (await client.query(sql)).rows,
      drop: async () => void (await client.query(`drop schema ${schema} cascade`).finally(() => client.end())),
    };
  },
  async mysql() {
    const schema = scratchName();
    const client = await mysql.createConnection({ uri: SERVER_URLS.mysql, multipleStatements: true });
    await client.query(`create database ${schema} character set utf8mb4; use ${schema}`);
    const url = new URL(SERVER_URLS.mysql);
    url.pathname = schema;
    return {
      url: url.href,
      exec: async (script) => void (await client.query(script)),
      rows: async (sql) => (await client.query(sql))[0] as Record<string, unknown>[],
      drop: async () => void (await client.query(`drop database ${schema}`).finally(() => client.end())),
    };
  },
};

const probes = new Map<DatabaseName, Promise<boolean>>();

/** Whether a database can be tested. With CI=true, a server that is not reachable is an error. */
export function isAvailable(name: DatabaseName): Promise<boolean> {
  if (!probes.has(name)) probes.set(name, name === 'sqlite' ? Promise.resolve(true) : probe(name));
  return probes.get(name)!;
}

async function probe(name: 'postgresql' | 'mysql') {
  const { hostname, port } = new URL(SERVER_URLS[name]);
  const address = { host: hostname.replace(/^\[|\]$/g, ''), port: Number(port) || (name === 'mysql' ? 3306 : 5432) };
  const socket = connect({ ...address, timeout: 3000 });
  const reached = await new Promise<boolean>((resolve) => {
    socket.once('connect', () => resolve(true));
    socket.on('error', () => resolve(false));
    socket.once('timeout', () => resolve(false));
  });
  socket.destroy();
  if (reached) return true;
  const variable = name === 'mysql' ? 'TYBATIS_MYSQL_URL' : 'TYBATIS_POSTGRES_URL';
  const advice = `${name} is not reachable at ${address.host}:${address.port}. Start it with "docker compose up -d --wait ${name}", or set ${variable}.`;
  if (process.env.CI === 'true') throw new Error(advice);
  console.log(`\n  Skipped: ${advice}`);
  return false;
}

const SERIAL = {
  sqlite: 'integer primary key autoincrement',
  postgresql: 'serial primary key',
  mysql: 'int primary key auto_increment',
};

/** Declares one suite for each database. `url`, `exec` and `rows` are ready in the suite's hooks and tests. */
export function onDatabases(
  title: string,
  body: (database: TestDatabase) => void,
  names: DatabaseName[] = ['sqlite', 'postgresql', 'mysql'],
) {
  for (const name of names) {
    describe(`${title} (${name})`, () => {
      const database = { name, serial: SERIAL[name], pick: (choices) => choices[name] } as TestDatabase;
      let schema: Schema | undefined;
      before(async function () {
        if (!(await isAvailable(name))) this.skip();
        schema = await createSchema[name]();
        Object.assign(database, schema);
        database.isMysql =
          name === 'mysql' && !/MariaDB/.test(String((await schema.rows('select version() as v'))[0]!.v));
      });
      // The inner suite's hooks close their connections before the schema is dropped.
      describe('', () => body(database));
      after(() => schema?.drop());
    });
  }
}

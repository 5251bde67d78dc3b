import type { EventEmitter } from 'node:events';
import { expect } from 'chai';
import mysql from 'mysql2';
import { createDataSource, type DataSourceOptions } from '@tybatis/datasource';
import { onDatabases } from '../../../../integration-tests/support/databases.js';
import { failure, one, run, select, until } from '../support/connections.js';
import { running } from './support.js';

onDatabases(
  'An adopted mysql2 pool',
  (db) => {
    const closers: (() => Promise<void>)[] = [];
    afterEach(() => Promise.all(closers.splice(0).map((close) => close())));
    const adopt = (options: mysql.PoolOptions = {}, ours: DataSourceOptions = {}) => {
      const pool = mysql.createPool({ uri: db.url, connectionLimit: 1, ...options });
      closers.push(() => pool.promise().end());
      const source = createDataSource({ pool, closeTimeout: 0, ...ours });
      closers.unshift(() => source.close());
      const ask = async (sql: string) => ((await pool.promise().query(sql))[0] as Record<string, unknown>[])[0]!;
      return { pool, source, ask };
    };
    before(() =>
      db.exec(`create table log (n int); create table v (a bigint, b decimal(9, 2), c datetime, d date, e json, f boolean);
        insert into v values (9007199254740993, 1.5, '0001-02-03 04:05:06', '2024-05-06', '{"a":1}', true)`),
    );
    beforeEach(() => db.exec('delete from log'));

    it("reads values in one way whatever the pool's options, and puts those back", async () => {
      const { source, ask } = adopt(
        {
          ...{
            decimalNumbers: true,
            bigNumberStrings: true,
            nestTables: '_',
            timezone: '+05:00',
            namedPlaceholders: true,
          },
          typeCast: () => 'theirs',
          queryFormat: (sql) => sql.replace('DO', 'DONT'),
        },
        { serverTimezone: 'UTC' },
      );
      const c = await source.getConnection();
      expect(await select(c, 'select * from v where f = ?', true)).to.eql([
        [9007199254740993n, '1.50', new Date('0001-02-03T04:05:06Z'), '2024-05-06', { a: 1 }, true],
      ]);
      c.release();
      expect(await ask('select a from v')).to.eql({ v_a: 'theirs' });
    });

    it('gives a connection back as it was', async () => {
      const { pool, source, ask } = adopt(
        {},
        { defaultNetworkTimeout: 5000, defaultTransactionIsolationLevel: 'SERIALIZABLE' },
      );
      let connection!: mysql.PoolConnection & { stream: EventEmitter & { timeout?: number } };
      pool.on('connection', (made) => (connection = made as typeof connection));
      const state = async () => [
        (await pool.promise().query<mysql.ResultSetHeader>('do 0'))[0].serverStatus,
        await ask('select connection_id(), count(*) from log'),
        await ask("show variables like 't%\\_isolation'"),
        Number((await ask("show status like 'Com_stmt_prepare'")).Value) -
          Number((await ask("show status like 'Com_stmt_close'")).Value),
        [connection, connection.stream].map((on) => on.eventNames().map((name) => [name, on.listenerCount(name)])),
        { ...connection.config, timeout: connection.stream.timeout ?? 0 },
      ];
      await ask('set autocommit = 0');
      const [before] = [await state(), await ask('rollback')];
      const c = await source.getConnection();
      await c.begin();
      await c.batch({ sql: 'insert into log values (?)' }, [[1], [2], [3]]);
      await c.stream({ sql: 'select * from log' }, [], 1).read();
      c.release();
      expect(await state()).to.eql(before);
    });

    it('commits each statement on a connection whose autocommit is off', async () => {
      const { source, ask } = adopt();
      await ask('set autocommit = 0');
      await run(await source.getConnection(), 'insert into log values (1)');
      expect(await db.rows('select n from log')).to.eql([{ n: 1 }]);
    });

    it('stops a query though the pool is full', async () => {
      const c = await adopt().source.getConnection();
      const id = await one(c, 'select connection_id()');
      expect((await failure(() => c.query({ sql: 'select sleep(9)' }, [], { timeoutMs: 20 }))).code).to.equal(
        'TIMEOUT',
      );
      expect(await running(db, id)).to.equal(false);
      expect(await one(c, 'select connection_id()')).to.equal(id);
    });

    it('takes a lost or changed connection out of the pool, and never ends the pool', async () => {
      const { source, ask } = adopt();
      const first = await source.getConnection();
      await db.exec(`kill ${await one(first, 'select connection_id()')}`);
      await until(() =>
        one(first, 'select 1').then(
          () => false,
          ({ code }) => code === 'CONNECTION_LOST',
        ),
      );
      first.release();
      const second = await source.getConnection();
      await run(second, 'use information_schema');
      second.release();
      await source.close();
      expect(await ask('select count(*) n from log')).to.eql({ n: 0 });
    });

    it('refuses what it cannot make right', async () => {
      const refusal = (...args: Parameters<typeof adopt>) => failure(() => adopt(...args).source.getConnection());
      expect((await refusal({ charset: 'latin1' })).message).to.include('utf8mb4');
      expect((await refusal({ flags: ['-FOUND_ROWS'] })).message).to.include('-FOUND_ROWS');
      if (db.isMysql) expect((await refusal({ flags: ['PS_MULTI_RESULTS'] })).message).to.include('PS_MULTI_RESULTS');
      expect((await refusal({}, { 'driver.useSSL': 'true' })).code).to.equal('INVALID_OPTION');
      expect((await refusal({ database: 'tybatis_no_such_database' })).code).to.equal('UNKNOWN_DATABASE');
      const { source, ask } = adopt({ waitForConnections: false });
      await ask('begin');
      expect((await failure(() => source.getConnection())).message).to.include('open transaction');
      await source.getConnection();
      expect((await failure(() => source.getConnection())).code).to.equal('POOL_EXHAUSTED');
    });
  },
  ['mysql'],
);

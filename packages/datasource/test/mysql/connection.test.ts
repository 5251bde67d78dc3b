import { createServer, type AddressInfo } from 'node:net';
import { expect } from 'chai';
import type { Connection } from '@tybatis/datasource';
import { onDatabases } from '../../../../integration-tests/support/databases.js';
import { failure, one, run, select, startProxy, until, useDataSources } from '../support/connections.js';

onDatabases(
  'A MySQL connection',
  (db) => {
    const { source, open } = useDataSources(() => db.url);
    const status = async (c: Connection, name: string) =>
      Number((await select(c, `show session status like '${name}'`))[0]![1]);
    const logged = async () => (await db.rows('select n from log order by n')).map(({ n }) => n);
    const running = async (id: unknown) =>
      (await db.rows(`select 1 from information_schema.processlist where id = ${id} and info is not null`)).length > 0;
    const endless = {
      sql: `select /*+ NO_BNL() */ repeat('x', 500) from ${[...'abcdefghijklmnopqrstuvwxyz'].map((n) => `pair ${n}`).join()}`,
    };
    before(() =>
      db.exec('create table log (n int); create table pair (id int primary key); insert into pair values (1), (2)'),
    );
    beforeEach(() => db.exec('delete from log'));

    it('prepares once, and keeps a bounded number of statements', async () => {
      const c = await open({ statementCacheSize: 5 });
      const before = await status(c, 'Com_stmt_prepare');
      for (let i = 0; i < 9; i++) await one(c, 'select ? + 1', i);
      expect(await status(c, 'Com_stmt_prepare')).to.equal(before + 1);
      for (let i = 0; i < 40; i++) await one(c, `select ? + ${i}`, i);
      await status(c, 'Com_stmt_close');
      expect((await status(c, 'Com_stmt_prepare')) - (await status(c, 'Com_stmt_close'))).to.equal(5);
    });

    it('gives rows in parts at the first run, and after a very long result', async () => {
      const c = await open();
      const sql = `select a.id from ${[...'abcdefghijklmn'].map((n) => `pair ${n}`).join()} limit ?`;
      const seen: [total: number, inParts: boolean][] = [];
      for (const size of [500, 9000, 500, 500]) {
        let taken = 0;
        const rest = await c.query({ sql }, [size], undefined, ({ rows }) => (taken += rows.length));
        seen.push([taken + rest.rows.length, taken > 0]);
      }
      expect(seen.join(' ')).to.equal('500,true 9000,false 500,true 500,false');
    });

    it('sends as text what the server cannot prepare, and never pastes a value', async () => {
      const c = await open();
      await run(c, "prepare s from 'select 1 + ?'");
      await run(c, 'set @n = ?', 6);
      expect(await one(c, 'execute s using @n')).to.equal(7);
      expect((await failure(() => select(c, 'show tables like ?', 'log'))).message).to.include(
        'takes no parameter here',
      );
    });

    it('reports a target column that only execution finds', async () => {
      const c = await open();
      expect((await failure(() => run(c, 'insert into log (nope) select ?', 1))).message).to.include(
        "Unknown column 'nope'",
      );
    });

    it("gives a procedure's first result", async () => {
      await db.exec('create procedure two(x int) begin select x; select 0, 0; end');
      const c = await open();
      expect(await select(c, 'call two(?)', 4)).to.eql([[4]]);
      expect((await c.stream({ sql: 'call two(?)' }, [4], 9).read())!.rows).to.eql([[4]]);
    });

    it('never lets the rollback of a deadlock pass for a commit', async () => {
      const both = [await open(), await open()];
      const lock = (c: Connection, id: number) => select(c, 'select id from pair where id = ? for update', id);
      for (const [i, c] of both.entries()) {
        await c.begin();
        await run(c, 'insert into log values (?)', i);
        await lock(c, i + 1);
      }
      const codes = await Promise.all(both.map((c, i) => lock(c, 2 - i).catch((error) => error.code)));
      const victim = both[codes.indexOf('DEADLOCK')]!;
      expect((await failure(() => run(victim, 'insert into log values (9)'))).code).to.equal('TRANSACTION_ABORTED');
      expect((await failure(() => victim.commit())).code).to.equal('TRANSACTION_ABORTED');
      await both.find((c) => c !== victim)!.commit();
      expect(await logged()).to.eql([1 - both.indexOf(victim)]);
      expect(await run(victim, 'insert into log values (9)')).to.equal(1);
    });

    for (const sql of [
      'create table made (n int)',
      'drop table absent',
      'analyze table pair',
      'lock tables log write',
    ]) {
      it(`goes on in a new transaction after "${sql}" commits`, async () => {
        const c = await open();
        await c.begin();
        await run(c, 'insert into log values (1)');
        await run(c, sql).catch((error) => expect(error.message).to.include('absent'));
        await run(c, 'insert into log values (2)');
        await c.rollback();
        await run(c, 'insert into log values (3)');
        c.release();
        expect(await logged()).to.eql([1, 3]);
      });
    }

    it('cannot roll a MyISAM table back', async () => {
      await db.exec('create table old (n int) engine = MyISAM');
      const c = await open();
      await c.begin();
      await run(c, 'insert into old values (1)');
      await c.rollback();
      expect(await one(c, 'select count(*) from old')).to.equal(1);
    });

    for (const sql of ['begin', 'set autocommit = 0', 'set session transaction read only', 'use information_schema']) {
      it(`passes nothing of "${sql}" to the next borrower`, async () => {
        const pool = source({ poolMaximumActiveConnections: 1 });
        const first = await pool.getConnection();
        await run(first, sql);
        first.release();
        await run(await pool.getConnection(), 'insert into log values (1)');
        expect(await logged()).to.eql([1]);
      });
    }

    it("uses the default isolation level, and a transaction's own for that one alone", async () => {
      const writer = await open();
      await writer.begin();
      await run(writer, 'insert into log values (1)');
      const reader = await open({ defaultTransactionIsolationLevel: 'READ_UNCOMMITTED' });
      await reader.begin({ isolation: 'READ_COMMITTED' });
      expect(await select(reader, 'select n from log')).to.eql([]);
      await reader.commit();
      expect(await select(reader, 'select n from log')).to.eql([[1]]);
    });

    it('holds the server back while a stream is not read, and stops it on close', async () => {
      const c = await open({ 'driver.socketTimeout': 400 });
      const id = await one(c, 'select connection_id()');
      const stream = c.stream(endless, [], 100);
      await stream.read();
      await new Promise((resolve) => setTimeout(resolve, 450));
      expect((await stream.read())!.rows).to.have.length(100);
      expect(await running(id)).to.equal(true);
      await stream.close();
      expect(await one(c, 'select connection_id()')).to.equal(id);
    });

    it('fails a stream whose connection is cut', async () => {
      const proxy = await startProxy(db.url);
      const stream = (await open({ url: proxy.url })).stream(endless, [], 100);
      await stream.read();
      await proxy.close();
      const error = await failure(async () => {
        while (await stream.read());
      });
      expect(error.code).to.equal('CONNECTION_LOST');
    });

    it('kills a statement that outlasts socketTimeout', async () => {
      const c = await open({ defaultNetworkTimeout: 300 });
      const id = await one(c, 'select connection_id()');
      expect((await failure(() => one(c, 'select benchmark(1e9, sha2(rand(), 256))'))).code).to.equal('TIMEOUT');
      await until(async () => !(await running(id)));
    });

    it('gives up on a server that accepts and says nothing', async () => {
      const server = createServer((socket) => socket.on('error', () => {}).resume());
      await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
      const url = `mysql://127.0.0.1:${(server.address() as AddressInfo).port}/d?connectTimeout=50`;
      expect((await failure(() => open({ url })).finally(() => server.close())).code).to.equal('CONNECT_TIMEOUT');
    });

    it('logs in with caching_sha2_password, and sends no password to a key that nobody vouches for', async function () {
      if (!db.isMysql) this.skip();
      const username = new URL(db.url).pathname.slice(1);
      const login = async (password: string, options = '') => {
        // This empties the server's cache of passwords, so that each login is a first one.
        await db.exec('flush privileges');
        return one(await open({ url: `${db.url}?${options}`, username, password }), 'select current_user()');
      };
      await db.exec(`create user ${username} identified with caching_sha2_password by 'p@ss w';
        grant select on ${username}.* to ${username}`);
      try {
        expect(await login('p@ss w')).to.equal(`${username}@%`);
        expect(await login('p@ss w', 'useSSL=false&allowPublicKeyRetrieval=true')).to.equal(`${username}@%`);
        expect((await failure(() => login('p@ss w', 'useSSL=false'))).message).to.include('serverRSAPublicKeyFile');
        expect((await failure(() => login('wrong'))).code).to.equal('AUTHENTICATION_FAILED');
      } finally {
        await db.exec(`drop user ${username}`);
      }
    });

    it('takes a URL as Java applications have it', async () => {
      const options =
        'useUnicode=true&characterEncoding=utf8&autoReconnect=true&useSSL=true&serverTimezone=GMT%2B8&useCompression=true&' +
        'forceConnectionTimeZoneToSession=true&allowMultiQueries=true&allowPublicKeyRetrieval=true&useAffectedRows=true&' +
        'connectionCollation=utf8mb4_bin&initSql=set+@a%3D5';
      const pool = source({ url: `jdbc:${db.url}?${options}`, driver: 'com.mysql.cj.jdbc.Driver' });
      const c = await pool.getConnection();
      expect(pool.allowMultiQueries).to.equal(true);
      expect(await select(c, 'select @@time_zone, @@collation_connection, @a, ?', '😀')).to.eql([
        ['+08:00', 'utf8mb4_bin', 5, '😀'],
      ]);
      expect(await run(c, 'update pair set id = id')).to.equal(0);
    });

    it('creates its database when asked to', async () => {
      const name = `${new URL(db.url).pathname.slice(1)}_new`;
      const c = await open({ url: `${db.url}_new?createDatabaseIfNotExist=true` });
      expect(await one(c, 'select database()').finally(() => db.exec(`drop database ${name}`))).to.equal(name);
    });
  },
  ['mysql'],
);

import { expect } from 'chai';
import type { Connection, PooledDataSource } from '@tybatis/datasource';
import { onDatabases } from '../../../integration-tests/support/databases.js';
import { decode, failure, one, run, select, startProxy, until, useDataSources } from './support/connections.js';

onDatabases('Connection', (db) => {
  const { source, open } = useDataSources(() => db.url);
  const names = async () => (await db.rows('select name from item order by id')).map((row) => row.name);
  const add = (connection: Connection, name: string) => run(connection, 'insert into item (name) values (?)', name);
  const keys = { columns: [], hints: ['id'] };
  let c: Connection;

  before(() =>
    db.exec(`
      create table owner (id int primary key);
      create table item (id ${db.serial}, name varchar(40) not null unique, stars int check (stars >= 0), owner_id int,
        foreign key (owner_id) references owner (id));
      create table kinds (big bigint, flag boolean, day date, clock time, data json, ratio double precision,
        moment ${db.pick({ mysql: 'datetime(3)', postgresql: 'timestamp', sqlite: 'timestamp' })},
        bytes ${db.pick({ mysql: 'blob', postgresql: 'bytea', sqlite: 'blob' })});
      create table digit (n int); insert into digit values (0), (1), (2), (3), (4), (5), (6), (7), (8), (9)`),
  );
  beforeEach(async () => {
    await db.exec('delete from item; delete from kinds');
    c = await open({ serverTimezone: 'Asia/Shanghai' });
  });

  it('gives each kind of value back as it was bound', async () => {
    const moment = new Date('2024-05-05T23:08:09.120Z');
    const values = [
      2n ** 53n + 1n,
      true,
      '2024-05-06',
      '07:08:09',
      { a: [1, 'é😀'] },
      0.1,
      moment,
      Buffer.from([0, 255]),
    ];
    await run(c, 'insert into kinds values (?, ?, ?, ?, ?, ?, ?, ?)', ...values);
    const result = await c.query({ sql: 'select * from kinds' }, []);
    expect(decode(result)).to.eql([values]);
    expect(result.columns.map(({ type }) => type).join()).to.equal(
      'bigint,boolean,date,time,json,float,timestamp,binary',
    );
    expect(result.columns[0]!.wide).to.equal(true);
    expect(result.columns[6]!.toText(result.rows[0]![6])).to.match(/^2024-05-06 07:08:09\.120?$/);
    expect(result.columns[2]!.toDate(result.rows[0]![2])).to.eql(new Date('2024-05-05T16:00:00Z'));
  });

  it('binds the day or the time of a Date by its jdbcType', async () => {
    const date = new Date('2024-05-05T23:08:09Z');
    await c.update({ sql: 'insert into kinds (day, clock) values (?, ?)', jdbcTypes: ['DATE', 'TIME'] }, [date, date]);
    expect(await select(c, 'select day, clock, big from kinds')).to.eql([['2024-05-06', '07:08:09', null]]);
  });

  it('takes LIMIT and OFFSET as parameters', async () => {
    expect(await select(c, 'select n from digit order by n limit ? offset ?', 2, 3)).to.eql([[3], [4]]);
  });

  it('counts rows that match and do not change', async () => {
    expect(await run(c, 'update digit set n = n where n < ?', 4)).to.equal(4);
  });

  it('gives no columns for a statement without a result', async () => {
    expect(await c.query({ sql: 'delete from item' }, [])).to.deep.include({ columns: [], rows: [] });
  });

  it('gives the same columns array on every connection of a data source', async () => {
    const pool = source();
    const command = { sql: 'select id, name from item' };
    const [a, b] = [await pool.getConnection(), await pool.getConnection()];
    expect((await a.query(command, [])).columns).to.equal((await b.query(command, [])).columns);
  });

  it('sees a column that is added under a prepared statement', async () => {
    await db.exec('create table growing (a int); insert into growing values (1)');
    const command = { sql: 'select * from growing' };
    for (let i = 0; i < 6; i++) await c.query(command, []);
    await db.exec('alter table growing add b int default 2');
    expect(decode(await c.query(command, []))).to.eql([[1, 2]]);
  });

  it('gives the generated key of each row', async () => {
    const single = await c.update({ sql: 'insert into item (name) values (?)', keys }, ['a']);
    const many = await c.update({ sql: 'insert into item (name) values (?), (?) -- two', keys }, ['b', 'c']);
    expect([single.count, many.count]).to.eql([1, 2]);
    expect([...decode(single.keys!), ...decode(many.keys!)]).to.eql(
      await select(c, 'select id from item order by name'),
    );
  });

  it('never guesses a key when a row is skipped', async () => {
    await add(c, 'a');
    const rows = 'into item (name) values (?), (?)';
    const sql = db.name === 'mysql' ? `insert ignore ${rows}` : `insert ${rows} on conflict do nothing`;
    const result = await c.update({ sql, keys }, ['a', 'b']);
    expect(result.count).to.equal(1);
    const known = [[null], [await one(c, "select id from item where name = 'b'")]];
    expect(result.keys && decode(result.keys)).to.be.deep.oneOf([undefined, [[null], [null]], known]);
  });

  it('gives portable codes, and no bound value', async () => {
    await add(c, 'secret-name');
    const insert = (...values: unknown[]) =>
      failure(() => run(c, 'insert into item (name, stars, owner_id) values (?, ?, ?)', ...values));
    const errors = [
      await insert('secret-name', 1, null),
      await insert(null, 1, null),
      await insert('secret-2', -1, null),
      await insert('secret-3', 1, 987654),
      await failure(() => select(c, 'select nope from item')),
    ];
    expect(errors.map(({ code }) => code).join()).to.equal(
      'UNIQUE_VIOLATION,NOT_NULL_VIOLATION,CHECK_VIOLATION,FOREIGN_KEY_VIOLATION,SQL_ERROR',
    );
    expect(errors.map(({ message }) => message).join()).not.to.match(/secret|987654/);
    expect(errors[0]!.cause).to.be.instanceOf(Error);
  });

  it('commits and rolls back', async () => {
    await c.begin();
    await add(c, 'gone');
    await c.rollback();
    await c.begin({ isolation: 'SERIALIZABLE' });
    await add(c, 'kept');
    expect(await names()).to.eql([]);
    await c.commit();
    expect(await names()).to.eql(['kept']);
  });

  it('goes on from a savepoint after an error', async () => {
    await c.begin();
    await add(c, 'a');
    await c.savepoint('s1');
    await add(c, 'b');
    await failure(() => add(c, 'a'));
    await c.rollbackToSavepoint('s1');
    await c.savepoint('s2');
    await add(c, 'c');
    await c.releaseSavepoint('s2');
    expect((await failure(() => c.savepoint('a; b'))).code).to.equal('INVALID_SAVEPOINT');
    await c.commit();
    expect(await names()).to.eql(['a', 'c']);
  });

  it('is read-only for one transaction alone', async () => {
    await c.begin({ readOnly: true });
    await failure(() => add(c, 'a'));
    await c.rollback();
    expect(await add(c, 'a')).to.equal(1);
  });

  it('rolls back on release, and refuses the old borrower', async () => {
    const pool = source({ poolMaximumActiveConnections: 1 });
    const first = await pool.getConnection();
    await first.begin();
    await add(first, 'gone');
    first.release();
    first.release();
    await add(await pool.getConnection(), 'kept');
    expect(await names()).to.eql(['kept']);
    expect((await failure(() => add(first, 'late'))).code).to.equal('CONNECTION_RELEASED');
  });

  it('streams in parts', async () => {
    const stream = c.stream({ sql: 'select n from digit where n >= ? order by n' }, [1], 4);
    const parts = [];
    for (let part; (part = await stream.read());) parts.push(decode(part).join(''));
    expect(parts).to.eql(['1234', '5678', '9']);
    expect(await one(c, 'select count(*) from digit')).to.equal(10);
  });

  // Without the hint, MySQL joins all tables but one before its first row.
  const endless = {
    sql: `select /*+ NO_BNL() */ a.n from ${[...'abcdefghij'].map((name) => `digit ${name}`).join(', ')}`,
  };

  it('stops a stream early and keeps the transaction', async () => {
    await c.begin();
    await add(c, 'a');
    const stream = c.stream(endless, [], 5);
    expect((await stream.read())!.rows).to.have.length(5);
    await stream.close();
    await stream.close();
    await add(c, 'b');
    await c.commit();
    expect(await names()).to.eql(['a', 'b']);
  });

  it('closes a stream that was never read, or that is open at release', async () => {
    const pool = source({ poolMaximumActiveConnections: 1 });
    const first = await pool.getConnection();
    await first.stream(endless, [], 5).close();
    await first.stream(endless, [], 5).read();
    first.release();
    expect(await one(await pool.getConnection(), 'select count(*) from digit')).to.equal(10);
  });

  it("reports a stream's error and stays usable", async () => {
    expect((await failure(() => c.stream({ sql: 'select nope from digit' }, [], 5).read())).code).to.equal('SQL_ERROR');
    expect(await one(c, 'select count(*) from digit')).to.equal(10);
  });

  it('works unpooled', async () => {
    const unpooled = source({ type: 'UNPOOLED' }) as PooledDataSource;
    const connection = await unpooled.getConnection();
    await add(connection, 'a');
    connection.release();
    await until(() => unpooled.statistics.active === 0);
    expect(unpooled.statistics.idle).to.equal(0);
    expect(await names()).to.eql(['a']);
  });
});

onDatabases(
  'Connection that is cut',
  (db) => {
    let proxy: Awaited<ReturnType<typeof startProxy>>;
    const { source, open } = useDataSources(() => proxy.url);
    before(() => db.exec('create table t (n int)'));
    beforeEach(async () => (proxy = await startProxy(db.url)));
    afterEach(() => proxy.close());

    it('is replaced if it was idle', async () => {
      const pool = source();
      (await pool.getConnection()).release();
      proxy.cut();
      await new Promise((resolve) => setTimeout(resolve, 50));
      expect(await one(await pool.getConnection(), 'select 7')).to.equal(7);
    });

    it('fails the statement, and then the commit', async () => {
      const c = await open();
      await c.begin();
      await run(c, 'insert into t values (1)');
      proxy.cutAt = /select 7/;
      expect((await failure(() => one(c, 'select 7'))).code).to.equal('CONNECTION_LOST');
      expect((await failure(() => c.commit())).code).to.be.oneOf(['TRANSACTION_ABORTED', 'CONNECTION_LOST']);
      expect(await db.rows('select * from t')).to.eql([]);
    });

    it('says that the outcome of a COMMIT is unknown', async () => {
      const c = await open();
      await c.begin();
      await run(c, 'insert into t values (1)');
      proxy.cutAt = /COMMIT/i;
      expect((await failure(() => c.commit())).code).to.equal('COMMIT_OUTCOME_UNKNOWN');
    });

    it('reaches the caller at once when the server is gone', async () => {
      await proxy.close();
      const error = await failure(() => open());
      expect(error).to.include({ name: 'DataSourceError', code: 'CONNECTION_FAILED' });
      expect(error.message).to.include('ECONNREFUSED');
    });
  },
  ['postgresql', 'mysql'],
);

import { expect } from 'chai';
import { ScriptRunner } from 'tybatis';
import { factories, failure } from '../support/build.js';
import { onDatabases } from '../support/databases.js';
import { STATEMENTS } from './fixture.js';

onDatabases('a connection that goes back to the pool', (database) => {
  const build = factories(database);
  const start = async (more = '', options = {}) => {
    await database.exec('drop table if exists note; create table note (text varchar(40))');
    return build(STATEMENTS + more, { dataSource: { poolMaximumActiveConnections: 1, ...options } });
  };
  const saved = async () => (await database.rows('select text from note order by text')).map(({ text }) => text);
  const level = database.pick({
    sqlite: 'select 1',
    postgresql: "select concat(current_setting('transaction_isolation'), current_setting('DateStyle'))",
    mysql: 'select /*M! @@tx_isolation, */ /*!80000 @@transaction_isolation, */ 1',
  });

  for (const sql of database.pick({
    sqlite: ['begin', 'begin immediate', 'savepoint a'],
    postgresql: [
      'begin',
      'start transaction isolation level serializable, read only',
      'set transaction read only',
      'set session characteristics as transaction isolation level serializable',
      '/* a */ SET default_transaction_read_only = on',
      "select set_config('default_transaction_isolation', 'serializable', false)",
      "do $$ begin set default_transaction_isolation = 'serializable'; end $$",
      "set datestyle = 'German'",
    ],
    mysql: [
      'begin',
      'start transaction read only',
      "xa start 'tybatis_test'",
      'set autocommit = 0',
      'set transaction read only',
      'set session transaction isolation level serializable',
      '/*!40101 set session transaction read only */',
      "set @@session.tx_isolation = 'SERIALIZABLE'",
      "set `tx_isolation` = 'SERIALIZABLE'",
      'begin not atomic set session transaction read only; end',
      "execute immediate 'set session transaction read only'",
    ],
  })) {
    it(`keeps nothing of a mapper's "${sql}"`, async function () {
      if (database.isMysql && /not atomic|immediate/.test(sql)) this.skip();
      const db = await start();
      const before = await db.selectOne('ask', level);
      for (const options of [undefined, { timeout: 15 }]) {
        await db.update('run', database.isMysql ? sql.replace('tx_', 'transaction_') : sql, options);
        await db.insert('add', 'one');
        expect(await db.selectOne('ask', level)).to.equal(before);
      }
      expect(await saved()).to.eql(['one', 'one']);
    });
  }

  it("keeps nothing of a transaction's options, or of a cursor's unread rows", async () => {
    const db = await start();
    const before = await db.selectOne('ask', level);
    await db.transaction(() => db.selectList('notes'), { isolation: 'SERIALIZABLE', readOnly: true });
    await db.insert('addTwice', 'one');
    for await (const text of db.selectCursor('notes')) if (text) break;
    expect(await db.selectOne('ask', level)).to.equal(before);
    expect(await db.selectList('notes')).to.eql(['again', 'one']);
  });

  it("can still roll back what follows a mapper's own COMMIT", async () => {
    const db = await start();
    await using session = db.openSession();
    await session.insert('add', 'committed');
    await session.update('run', 'commit');
    await session.insert('add', 'undone');
    await session.rollback();
    expect(await saved()).to.eql(['committed']);
  });

  it('is ended by discard, with its transaction', async () => {
    const db = await start();
    const connection = await db.configuration.dataSource!.getConnection();
    await connection.update({ sql: 'create temporary table scratch (n int)' }, []);
    await connection.begin();
    await connection.update({ sql: "insert into note values ('undone')" }, []);
    connection.discard();
    await db.update('run', 'create temporary table scratch (n int)');
    expect(await db.selectList('notes')).to.eql([]);
  });

  describe('after its table is altered', () => {
    const ALL = '<select id="all" resultType="map" flushCache="true">select * from note where text = #{text}</select>';
    const altered = async () => {
      const db = await start(ALL);
      await db.insert('add', 'a');
      for (let uses = 0; uses < 3; uses++) await db.selectList('all', 'a');
      await database.exec('alter table note add n int default 7');
      return db;
    };

    for (const options of [undefined, { timeout: 15 }]) {
      it(`heals unseen outside a transaction${options ? ', with options' : ''}`, async () => {
        expect(await (await altered()).selectList('all', 'a', options)).to.eql([{ text: 'a', n: 7 }]);
      });
    }

    it('fails a transaction at most once, and is retried', async () => {
      const db = await altered();
      const work = async () => (await db.insert('add', 'b'), db.selectList('all', 'a'));
      expect(await db.transaction(work, { retries: 1 })).to.eql([{ text: 'a', n: 7 }]);
      expect(await saved()).to.eql(['a', 'b']);
    });
  });

  if (database.name === 'postgresql') {
    it('keeps no default whose name was a bound value', async () => {
      const db = await start(`<select id="set" resultType="string">select set_config(#{name}, 'on', false)</select>`);
      await db.selectOne('set', 'default_transaction_read_only');
      expect(await db.insert('add', 'one')).to.equal(1);
    });

    it("keeps the data source's time zone after RESET ALL", async () => {
      const db = await start('', { serverTimezone: 'Asia/Tokyo' });
      await db.update('run', 'reset all');
      expect(await db.selectOne('ask', 'show timezone')).to.equal('Asia/Tokyo');
    });

    it("keeps nothing of a script's prepared statements", async () => {
      const runner = new ScriptRunner(await start());
      for (let runs = 0; runs < 2; runs++)
        expect((await runner.runScript('prepare p as select 1')).statements).to.equal(1);
    });

    it("does not pass a mapper's COMMIT of a failed transaction for a commit", async () => {
      const db = await start();
      const statements = ["insert into note values ('a')", 'nonsense', 'commit', "insert into note values ('b')"];
      const work = () => Promise.allSettled(statements.map((sql) => db.update('run', sql)));
      expect((await failure(db.transaction(work))).code).to.equal('TRANSACTION_ABORTED');
      expect(await saved()).to.eql([]);
    });
  }

  if (database.name === 'mysql') {
    it('commits each statement after a transaction under completion_type=CHAIN', async () => {
      const db = await start('', { 'driver.sessionVariables': "completion_type='CHAIN'" });
      await using session = db.openSession({ autoCommit: true });
      await session.insert('addTwice', 'one');
      await session.insert('add', 'two');
      expect(await saved()).to.eql(['again', 'one', 'two']);
    });

    it("does not take a mistake in CREATE TRIGGER for MySQL's error of the same number", async () => {
      const db = await start();
      const sql = 'create trigger t before insert on note for each row follows missing set @a = 1';
      expect((await failure(db.update('run', sql))).code).to.equal('SQL_ERROR');
    });
  }
});

import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import type { SqlSession } from 'tybatis';
import { startProxy } from './support/proxy.js';
import { factories, failure } from './support/build.js';
import { onDatabases } from './support/databases.js';

const upTo = (count: number) => Array.from({ length: count }, (_, i) => i + 1);
async function collect(cursor: AsyncIterable<unknown>, into: unknown[] = []) {
  for await (const object of cursor) into.push(object);
  return into;
}

onDatabases('cursors', (database) => {
  const build = factories(database);
  const failsAt50 = database.pick({
    sqlite: 'abs(-9223372036854775807 - (id = 50))  * 0 + id',
    postgresql: 'id + 0 / (id - 50)',
    mysql: 'id + (select 0 from num b where b.id = 1 or (b.id = 2 and num.id = 50))',
  });
  const JOIN = 'select a.id, b.id as child from num a join num b on b.id between 1 and 3 where a.id between 1 and 20';
  const MAPPER = `
    <select id="all" resultType="int" fetchSize="10">select id from num order by id</select>
    <select id="none" resultType="int">select id from num where id = 0</select>
    <select id="count" resultType="int">select count(*) from note</select>
    <select id="endless" resultType="string" fetchSize="10">
      select /*+ NO_BNL() */ '${'x'.repeat(200)}' from num a, num b, num c, num d, num e
    </select>
    <select id="failing" resultType="int" fetchSize="10">select ${failsAt50} from num order by num.id</select>
    <select id="broken" resultType="int">select nope from num</select>
    <select id="unreadable" resultType="int" fetchSize="10">
      select case when id = 50 then 'x' else '1' end from num order by id
    </select>
    <select id="double" resultType="int">select id * 2 from num where id = #{id}</select>
    <resultMap id="nested" type="Num">
      <id property="id" column="id"/><association property="double" column="id" select="double"/>
    </resultMap>
    <select id="nested" resultMap="nested" fetchSize="10">select id from num order by id</select>
    <resultMap id="joined" type="Num">
      <id property="id" column="id"/>
      <collection property="children" ofType="Num"><id property="id" column="child"/></collection>
    </resultMap>
    <select id="ordered" resultMap="joined" resultOrdered="true" fetchSize="4">${JOIN} order by a.id, b.id</select>
    <select id="scattered" resultMap="joined" fetchSize="4">${JOIN} order by b.id, a.id</select>
    <select id="copy" resultType="int" affectData="true" fetchSize="10">
      insert into note select id from num returning id
    </select>
    <insert id="note">insert into note values (#{id})</insert>`;
  const single = (options = {}) =>
    build(MAPPER, { dataSource: { poolMaximumActiveConnections: 1, poolTimeToWait: 5000 }, ...options });
  const notes = async () => (await database.rows('select id from note')).length;

  before(() =>
    database.exec(`create table num (id int primary key); create table note (id int primary key);
      insert into num values (${upTo(100).join('), (')})`),
  );
  beforeEach(() => database.exec('delete from note'));

  const SCOPES = {
    alone: (db, work) => work(db),
    'in a transaction': (db, work) => db.transaction(work),
    'in an autoCommit session': async (db, work) => {
      await using session = db.openSession({ autoCommit: true });
      await work(session);
    },
  };
  for (const [scope, within] of Object.entries(SCOPES)) {
    /** The pool has one connection, so the last select shows that it has come back. */
    const test = (title: string, work: (runner: SqlSession) => Promise<void>) =>
      it(`${title} (${scope})`, async () => {
        const db = await single();
        await within(db, work);
        expect(await db.selectOne('double', 4)).to.equal(8);
      });

    test('gives every row, or none', async (runner) => {
      expect(await collect(runner.selectCursor('all'))).to.eql(upTo(100));
      expect(await collect(runner.selectCursor('none'))).to.eql([]);
    });

    test('leaves ten billion rows early, and goes on at once', async (runner) => {
      let count = 0;
      for await (const text of runner.selectCursor('endless')) if (text && ++count === 25) break;
      await runner.select('endless', null, ({ resultCount, stop }) => (count++, resultCount === 25 && stop()));
      expect(await collect(runner.selectCursor('endless', null, { offset: 15, limit: 20 }))).to.have.length(20);
      expect(count).to.equal(50);
      expect(await runner.insert('note', 1)).to.equal(1);
    });

    test('passes on what a handler throws, as it is', async (runner) => {
      const mine = new Error('mine');
      const handler = { handleResult: () => Promise.reject(mine) };
      expect(await runner.select('endless', null, handler).catch((error) => error)).to.equal(mine);
    });

    test('runs nested selects', async (runner) => {
      expect(await collect(runner.selectCursor('nested'))).to.eql(upTo(100).map((id) => ({ id, double: id * 2 })));
    });

    for (const id of ['failing', 'unreadable', 'broken']) {
      it(`ends with the error, never short (${id}, ${scope})`, async () => {
        const db = await single();
        const seen = [];
        const error = await failure(within(db, (runner) => collect(runner.selectCursor(id), seen)));
        expect(error.statement).to.equal(`m.${id}`);
        if (id !== 'unreadable') expect(error.code).to.equal('SQL_ERROR');
        expect(seen.length).to.be.within(id === 'broken' ? 0 : 40, 49);
        expect(await db.selectOne('double', 4)).to.equal(8);
      });
    }

    it(`runs reads, writes and a second cursor while one is open (${scope})`, async () => {
      await within(await build(MAPPER), async (runner) => {
        const seen: number[] = [];
        for await (const id of runner.selectCursor('all')) {
          seen.push(id);
          if (id % 25 !== 5) continue;
          await runner.insert('note', await runner.selectOne('double', id));
          expect(await collect(runner.selectCursor('all'))).to.eql(upTo(100));
        }
        expect(seen).to.eql(upTo(100));
      });
      expect(await notes()).to.equal(4);
    });

    it(`completes a select that writes, however few rows are read (${scope})`, async function () {
      if (database.isMysql) this.skip();
      const rows: number[] = [];
      const db = await single({ onQuery: (event) => rows.push(event.rows) });
      await within(db, (runner) => runner.select('copy', null, ({ stop }) => stop()));
      expect([rows, await notes()]).to.eql([[100], 100]);
    });
  }

  it('reads nothing ahead of a slow handler', async () => {
    let fetched = 0;
    const logger = { debug: (line: string) => void (line.includes('<== Row:') && fetched++) };
    const db = await single({ logging: { logger, level: 'trace' } });
    const leads: number[] = [];
    await db.select('all', null, async ({ resultCount }) => {
      if (resultCount % 20 === 1) await sleep(5);
      leads.push(fetched - resultCount);
    });
    expect([leads.length, Math.max(...leads)]).to.eql([100, 9]);
  });

  it('takes no connection before the first row is asked for, and can be read once', async () => {
    const db = await single();
    const cursor = db.selectCursor('all');
    expect(await db.selectOne('double', 1)).to.equal(2);
    expect(await cursor[Symbol.asyncIterator]().next()).to.eql({ value: 1, done: false });
    await cursor.close();
    expect((await failure(collect(cursor))).code).to.equal('CURSOR_CLOSED');
    expect(await db.selectOne('double', 2)).to.equal(4);
  });

  for (const id of ['ordered', 'scattered']) {
    it(`gives joined objects whole, and counts them in bounds (${id})`, async () => {
      const db = await single();
      const whole = upTo(20).map((id) => ({ id, children: [{ id: 1 }, { id: 2 }, { id: 3 }] }));
      const copies: unknown[] = [];
      await db.select(id, null, ({ resultObject }) => copies.push(structuredClone(resultObject)));
      expect(copies).to.eql(whole);
      for (const [offset, limit] of [
        [0, 0],
        [0, 1],
        [3, 4],
        [18, 5],
        [20, 1],
      ]) {
        expect(await collect(db.selectCursor(id, null, { offset, limit }))).to.eql(whole.slice(offset, offset + limit));
      }
    });
  }

  it('streams a joined map only with resultOrdered', async () => {
    const rows: number[] = [];
    const db = await single({ onQuery: (event) => rows.push(event.rows) });
    for (const id of ['ordered', 'scattered']) await db.select(id, null, ({ stop }) => stop());
    expect(rows).to.eql([4, 60]);
  });

  for (const [end, outcome] of [
    ['commit', undefined],
    ['rollback', 'CURSOR_CLOSED'],
    ['close', 'SESSION_CLOSED'],
  ]) {
    it(`${outcome ? 'fails' : 'goes on'} after ${end}`, async () => {
      await using session = (await single()).openSession();
      let count = 0;
      const reading = session.select('all', null, () => (++count === 1 ? session[end!]() : undefined));
      expect(await reading.catch((error) => error.code)).to.equal(outcome);
      expect(count).to.equal(outcome ? 10 : 100);
    });
  }

  it('fails after its transaction has ended', async () => {
    const db = await single();
    const objects = await db.transaction(async () => {
      const iterator = db.selectCursor('all')[Symbol.asyncIterator]();
      await iterator.next();
      return { [Symbol.asyncIterator]: () => iterator };
    });
    expect((await failure(collect(objects))).code).to.equal('TRANSACTION_ENDED');
  });

  it('keeps its error for the reader when another statement makes it buffer', async () => {
    await using session = (await single()).openSession({ autoCommit: true });
    const reading = session.select(
      'failing',
      null,
      ({ resultCount }) => resultCount === 1 && session.insert('note', 1),
    );
    expect(await failure(reading)).to.include({ code: 'SQL_ERROR', statement: 'm.failing' });
    expect(await notes()).to.equal(1);
  });

  it('does not buffer for the writes of a BATCH session', async () => {
    const db = await single();
    await db.transaction(
      () =>
        db.select('endless', null, ({ resultCount, stop }) =>
          resultCount > 30 ? stop() : db.insert('note', resultCount),
        ),
      { executorType: 'BATCH' },
    );
    expect(await notes()).to.equal(30);
  });

  it('refuses wrong bounds and a handler that is none', async () => {
    const db = await single();
    for (const options of [{ offset: -1 }, { limit: 1.5 }, { limt: 1 }]) {
      expect((await failure(collect(db.selectCursor('all', null, options)))).code).to.equal('INVALID_OPTION');
    }
    expect((await failure(db.select('all', null, {} as never))).code).to.equal('INVALID_OPTION');
  });

  if (database.name === 'sqlite') return;

  it('fails when the connection is lost mid-stream', async () => {
    const proxy = await startProxy(database.url);
    try {
      const db = await build(MAPPER, { dataSource: { url: proxy.url, poolMaximumActiveConnections: 1 } });
      const error = await failure(db.select('endless', null, ({ resultCount }) => resultCount === 15 && proxy.cut()));
      expect(error).to.include({ code: 'CONNECTION_LOST', statement: 'm.endless' });
      expect(await db.selectOne('double', 4)).to.equal(8);
      await db.close();
    } finally {
      proxy.close();
    }
  });
});

import { expect } from 'chai';
import { ScriptRunner, type Plugin } from 'tybatis';
import { TableClock, TABLES_KEPT } from '../packages/executor/src/caching/table-clock.js';
import { factories } from './fresh/fixture.js';
import { sharedStore } from './fresh/shared-store.js';
import { onDatabases } from './support/databases.js';

const codeOf = (work: Promise<unknown>) => work.then(String, (error) => error.code);

onDatabases('fresh caches', (database) => {
  const open = factories(database);

  it('outdates the results that read a written table, in any namespace, and keeps the others', async () => {
    const { db, looks, one } = await open();
    const read = async () => [await db.selectList('r.join'), await db.selectList('r.cte'), await one('a')];
    await read();
    await db.update('w.bumpB');
    expect(await read()).to.eql([[1, 1], [1, 1], 0]);
    expect(looks.slice(3)).to.eql(['r.join miss', 'r.cte miss', 'r.one hit']);
  });

  it('follows a nested select that a shared cache answered, and keeps a child whose parent changed', async () => {
    const { db, looks, bump } = await open();
    await db.selectOne('o.b', 1);
    await db.selectList('r.nested');
    await bump('a');
    looks.length = 0;
    await db.selectList('r.nested');
    expect(looks).to.eql(['r.nested miss', 'o.b hit', 'o.b hit']);
    await bump('b');
    expect((await db.selectList('r.nested'))[0]).to.eql({ id: 1, n: 1, b: { id: 1, n: 1 }, c: 0 });
  });

  it('knows the tables of batched nested selects', async () => {
    const { db, looks, bump } = await open({ settings: { batchNestedSelects: true } });
    await db.selectList('r.nested').then(() => bump('c'));
    expect([await db.selectOne('o.b', 2), looks.at(-1)]).to.eql([{ id: 2, n: 0 }, 'o.b hit']);
    expect((await db.selectList('r.nested'))[1]).to.eql({ id: 2, n: 0, b: { id: 2, n: 0 }, c: 1 });
  });

  it('reads the SQL that a plugin sends', async () => {
    const toC = (call) => ({ ...call, boundSql: { ...call.boundSql, sql: call.boundSql.sql.replace(' a ', ' c ') } });
    const reads: Plugin = { statementHandler: { query: (call, proceed) => proceed(toC(call)) } };
    const writes: Plugin = { statementHandler: { update: (call, proceed) => proceed(toC(call)) } };
    const first = await open({ plugins: [reads] });
    expect([await first.one('a'), await first.bump('c'), await first.one('a')]).to.eql([0, 2, 1]);
    const second = await open({ plugins: [writes] });
    expect([await second.one('c'), await second.bump('a'), await second.one('c')]).to.eql([1, 2, 2]);
  });

  it('sees a write in a plain select, also one that is never committed', async function () {
    if (database.isMysql) this.skip();
    const { db, one } = await open();
    const session = db.openSession();
    await session.selectList('w.remove');
    expect(await session.selectOne('r.one', { table: 'b' })).to.equal(null);
    await session.close();
    expect([await one('b'), await db.selectList('w.remove'), await one('b')]).to.eql([0, [0], null]);
  });

  it('lets a transaction read past the cache only for what it wrote, and keeps what it read afterwards', async () => {
    const { db, looks, one, bump } = await open();
    await one('a').then(() => one('b'));
    await db.transaction(async () => expect([await bump('a'), await one('a'), await one('b')]).to.eql([2, 1, 0]));
    expect([await one('a'), looks.slice(2)]).to.eql([1, ['r.one miss', 'r.one hit', 'r.one hit']]);
  });

  it('takes no result from a reader that began before a write, and no other is lost', async () => {
    const { db, looks, one, bump } = await open();
    const session = db.openSession();
    for (const table of ['a', 'b']) await session.selectOne('r.one', { table });
    await bump('a');
    await session.close();
    expect([await one('a'), await one('b'), looks.slice(2)]).to.eql([1, 0, ['r.one miss', 'r.one hit']]);
  });

  it('outdates everything after DDL, a script and invalidateCache, and nothing after a rollback', async () => {
    const { db, looks, one, bump } = await open();
    const after = async (work: () => Promise<unknown>) => {
      await one('a').then(work);
      return one('a').then(() => looks.at(-1));
    };
    expect(await after(() => db.update('w.run', { sql: 'create table d (n int)' }))).to.equal('r.one miss');
    expect(await after(() => new ScriptRunner(db).runScript('drop table d;'))).to.equal('r.one miss');
    expect(await after(() => db.invalidateCache())).to.equal('r.one miss');
    expect(await after(() => db.invalidateCache(['shop."A"']))).to.equal('r.one miss');
    expect(await after(() => db.invalidateCache(['b']))).to.equal('r.one hit');
    const undone = () => bump('a').then(() => Promise.reject(new Error('undo')));
    expect(await after(() => codeOf(db.transaction(undone)))).to.equal('r.one hit');
    for (const wrong of ['a', [''], [1]])
      expect(await codeOf(db.invalidateCache(wrong as never))).to.equal('INVALID_OPTION');
  });

  it('follows declared views, triggers and cascades', async () => {
    await database.exec('create view v as select * from c');
    const cacheDependencies = { views: { V: ['c'] }, triggers: { a: ['b'] }, cascades: { b: ['s.c'] } };
    const { looks, one, bump } = await open({ cacheDependencies });
    expect([await one('v'), await bump('c'), await one('v')]).to.eql([0, 2, 1]);
    await bump('a').then(() => one('v'));
    expect(looks).to.eql(['r.one miss', 'r.one miss', 'r.one miss']);
    if (database.name !== 'sqlite') expect([await one('c'), await bump('v'), await one('c')]).to.eql([1, 2, 2]);
    for (const wrong of [{ view: {} }, { views: { v: 'c' } }, { views: ['v'] }])
      expect(await codeOf(open({ cacheDependencies: wrong as never }))).to.equal('INVALID_OPTION');
  });

  it('lets one of many callers load an outdated result when it is blocking', async () => {
    const { looks, one, bump } = await open({}, '<cache blocking="true"/>');
    await one('a').then(() => bump('a'));
    expect(await Promise.all([one('a'), one('a'), one('a')])).to.eql([1, 1, 1]);
    expect(looks.slice(1)).to.eql(['r.one miss', 'r.one hit', 'r.one hit']);
  });

  if (database.name !== 'sqlite') {
    it("takes a user's function to read everything, and a call to write everything", async () => {
      await database.exec(
        database.name === 'mysql'
          ? 'create function total() returns int reads sql data return (select sum(n) from c); create procedure lift() update c set n = n + 1'
          : `create function total() returns bigint language sql as 'select sum(n) from c'; create procedure lift() language sql as 'update c set n = n + 1'`,
      );
      const { db, looks, bump } = await open(
        {},
        '<cache/>',
        '<select id="total" resultType="int">select total()</select>',
      );
      const total = () => db.selectOne('o.total');
      expect([await total(), await total(), await bump('c'), await total()]).to.eql([0, 0, 2, 2]);
      await db.selectList('w.ask', { sql: 'call lift()' });
      expect([await total(), looks[1]]).to.eql([4, 'o.total hit']);
    });
  }

  it('makes one trip for a hit, and tells a coordinator once of a commit from a factory with no cache', async () => {
    const { state, options } = sharedStore();
    const [reader, writer] = [await open(options(), '<cache type="shared"/>'), await open(options(), '')];
    await reader.one('a').then(() => reader.db.transaction(() => reader.one('a')));
    await writer.db.transaction(() => writer.bump('a').then(() => writer.bump('b')));
    expect(state.trips).to.eql(['get', 'stamp', 'put', 'get', 'invalidate a,b']);
    expect(await reader.one('a')).to.equal(1);
  });

  it('commits although a coordinator is down, and makes the invalidation good before it reads', async () => {
    const { state, options } = sharedStore();
    const warnings: string[] = [];
    const onWarning = ({ code }) => void warnings.push(code);
    const { one, bump } = await open({ ...options(), onWarning }, '<cache type="shared"/>');
    await one('a');
    state.down = true;
    expect([await bump('a'), warnings.slice(), await one('a')]).to.eql([2, ['CACHE_FAILED'], 1]);
    Object.assign(state, { down: false, trips: [] });
    expect([await one('a'), state.trips]).to.eql([1, ['invalidate a', 'get', 'stamp', 'put']]);
  });
});

describe('the clock of tables', () => {
  it('forgets names past its bound, and then takes every table to have changed', () => {
    const clock = new TableClock();
    for (let i = 0; i < TABLES_KEPT; i++) clock.change([`t${i}`]);
    expect(clock.hasChanged(['other'], 0)).to.equal(false);
    clock.change(['more']);
    expect([clock.changed, clock.hasChanged(['t0'], 0), clock.hasChanged(['t0'], clock.now)]).to.eql([
      'all',
      true,
      false,
    ]);
  });
});

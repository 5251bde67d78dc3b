// A call without options takes the fast path, and one with options takes the executor's. They must not differ.
import { AsyncLocalStorage } from 'node:async_hooks';
import { expect } from 'chai';
import fc from 'fast-check';
import { factories, failure } from './support/build.js';
import { onDatabases } from './support/databases.js';

const MAPPER = `
  <resultMap id="shelf" type="Shelf">
    <id property="shelf" column="shelf"/>
    <collection property="books" ofType="Book"><id property="id" column="id"/><result property="title" column="title"/></collection>
  </resultMap>
  <insert id="add" useGeneratedKeys="true" keyProperty="id">insert into book (shelf, title) values (#{shelf}, #{title})</insert>
  <update id="move">update book set shelf = shelf + 1 <where><if test="title != null">title = #{title}</if></where></update>
  <delete id="two">delete from book where shelf = #{shelf}; delete from book where title = #{title}</delete>
  <select id="flat" resultType="map">select shelf, title from book <if test="shelf != null">where shelf = #{shelf}</if> order by id</select>
  <select id="joined" resultMap="shelf">select * from book order by id</select>
  <select id="broken" resultType="int">select title from book order by id</select>`;

const parameter = fc.record({
  shelf: fc.option(fc.integer({ min: 0, max: 2 })),
  title: fc.oneof({ arbitrary: fc.constantFrom('a', 'b', "c'?"), weight: 8 }, fc.constantFrom(null, Symbol.iterator)),
});
const step = fc.tuple(
  fc.constantFrom(
    ...['add', 'add', 'add', 'move', 'two'].map((id) => ['update', id]),
    ...['flat', 'joined', 'broken'].flatMap((id) => [
      ['selectList', id],
      ['selectOne', id],
    ]),
  ),
  parameter,
);

/** On MySQL, a shorter result comes in parts only at its statement's first run. */
const VERY_LONG = 8300;

onDatabases('the fast path', (database) => {
  const build = factories(database);
  before(() => database.exec(`create table book (id ${database.serial}, shelf int, title varchar(9) not null)`));

  async function play(db, steps, options) {
    const outcomes = [];
    for (const [[method, id], given] of steps) {
      const own = { ...given };
      const outcome = await db[method](id, own, options).catch(({ code, statement, line }) => ({
        code,
        statement,
        line,
      }));
      outcomes.push(outcome, own);
    }
    return outcomes;
  }

  /** Plays on an empty table. Keys are renumbered in the order they appear, since a sequence is never rewound. */
  async function observe(work) {
    await database.exec('delete from book');
    const seen = [await work(), await database.rows('select * from book order by id')];
    const ids = [];
    const renumber = (id) => (ids.includes(id) ? ids.indexOf(id) : ids.push(id) - 1);
    return JSON.stringify(seen, (key, value) => (key === 'id' ? renumber(value) : value));
  }

  it('gives the results, keys and errors of the executor', async () => {
    const db = await build(MAPPER);
    const property = fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 10 }), async (steps) => {
      expect(await observe(() => play(db, steps, undefined))).to.equal(await observe(() => play(db, steps, {})));
    });
    await fc.assert(property, { seed: 11, numRuns: 20 });
  });

  async function shelve(shelves) {
    await database.exec('delete from book');
    const rows = shelves.map((shelf, i) => `(${shelf}, '${i}')`);
    if (rows.length > 0) await database.exec(`insert into book (shelf, title) values ${rows.join()}`);
  }

  it('maps a long result, which comes in parts, as the executor does', async () => {
    const db = await build(MAPPER);
    const shelves = fc
      .constantFrom(0, 127, 128, 129, 256, 300, 700)
      .chain((length) => fc.array(fc.option(fc.nat(12)), { minLength: length, maxLength: length }));
    const property = fc.asyncProperty(shelves, async (given) => {
      await shelve(given);
      for (const id of ['flat', 'joined', 'broken']) {
        const expected = await db.selectList(id, {}, {});
        // The first call learns the columns, and that the result is long.
        for (let call = 0; call < 2; call++) expect(await db.selectList(id, {})).to.eql(expected);
      }
    });
    const veryLong = Array.from({ length: VERY_LONG }, (_, i) => (i % 5 ? i % 13 : null));
    await fc.assert(property, { seed: 13, numRuns: 13, examples: [[veryLong]] });
  });

  it('reports a row in an early part that cannot be mapped, and keeps the connection', async () => {
    const db = await build(MAPPER);
    await shelve(Array(VERY_LONG).fill(1));
    await db.selectList('broken');
    await database.exec(`update book set title = 'many' where title = '5'`);
    const expected = await failure(db.selectList('broken', {}, {}));
    expect(await failure(db.selectList('broken'))).to.include({ code: expected.code, message: expected.message });
    expect(db.poolStatistics).to.eql({ active: 0, idle: 1, waiting: 0 });
  });

  it("runs a constructor in its caller's context, in every part", async () => {
    const tenant = new AsyncLocalStorage();
    class Book {
      title = '';
      tenant = tenant.getStore();
    }
    const db = await build('<select id="all" resultType="Book">select title from book</select>', {
      typeAliases: { Book },
    });
    await shelve(Array(VERY_LONG).fill(1));
    for (const name of ['a', 'b', 'c']) {
      const books = await tenant.run(name, () => db.selectList('all'));
      expect(books.map((book) => book.tenant)).to.eql(Array(VERY_LONG).fill(name));
    }
  });

  it('fills a long batch as the executor does', async () => {
    // A listener keeps every call of its factory off the fast path.
    const [fast, plain] = [await build(MAPPER), await build(MAPPER, { onQuery() {} })];
    const batch = (db, books) =>
      db
        .transaction(
          async (session) => {
            for (const book of books) await session.insert('add', { ...book });
            return session.flushStatements();
          },
          { executorType: 'BATCH' },
        )
        .catch(({ code, statement, batchIndex }) => ({ code, statement, batchIndex }));
    const book = fc.record({
      shelf: fc.option(fc.oneof(fc.nat(9), fc.constant(-0))),
      title: fc.oneof({ arbitrary: fc.constantFrom('a', '"\\', 'NULL'), weight: 300 }, fc.constant(null)),
    });
    const property = fc.asyncProperty(fc.array(book, { minLength: 60, maxLength: 140 }), async (books) => {
      expect(await observe(() => batch(fast, books))).to.equal(await observe(() => batch(plain, books)));
    });
    await fc.assert(property, { seed: 14, numRuns: 10 });
  });

  it('fills a batch as the executor does', async () => {
    const [fast, plain] = [await build(MAPPER), await build(MAPPER, { onQuery() {} })];
    const batch = (db, steps, options) =>
      db
        .transaction(async (session) => [await play(session, steps, options), await session.flushStatements()], {
          executorType: 'BATCH',
        })
        .catch(({ code, statement, batchIndex }) => ({ code, statement, batchIndex }));
    const property = fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 10 }), async (steps) => {
      expect(await observe(() => batch(fast, steps, undefined))).to.equal(await observe(() => batch(plain, steps, {})));
    });
    await fc.assert(property, { seed: 12, numRuns: 20 });
  });
});

import { expect } from 'chai';
import fc from 'fast-check';
import type { SqlCommand } from '../../src/index.js';
import { decoded, failure, onPostgresql, type Client } from './support.js';

const keys = { columns: [], hints: ['id'] };
const INSERT = { sql: 'insert into t (name, n) values (?, ?)', keys };
const lists = (count: number): unknown[][] => Array.from({ length: count }, (_, at) => [`row ${at}`, at]);
/** Each statement of a transaction has a command id of its own. */
const statements = (client: Client) => client.value('select count(distinct cmin::text) from t');

onPostgresql('batches', ({ open, proxy }, database) => {
  const reset = (more = '') =>
    database.exec(`drop table if exists t cascade;
      create table t (id serial primary key, name text unique, n numeric check (n >= 0), parent int); ${more}`);
  beforeEach(() => reset());

  async function begun(query?: string, options?: Parameters<typeof open>[1]) {
    const client = await open(query, options);
    await client.connection.begin();
    return client;
  }

  it('rewrites inserts, and gives each row its count and key', async () => {
    const { url, tripsOf } = await proxy();
    const client = await begun('', { url });
    const results = await client.connection.batch(INSERT, lists(1033));
    expect(results.map(({ count, keys }) => [count, decoded(keys!)])).to.eql(
      lists(1033).map((_, at) => [1, [[at + 1]]]),
    );
    expect(await client.value(`select count(*) from t where name = 'row ' || id - 1 and n = id - 1`)).to.equal(1033);
    expect(await statements(client)).to.equal(3);
    await client.update('delete from t');
    expect(await tripsOf(() => client.connection.batch(INSERT, lists(2000)))).to.equal(4);
    expect(await client.connection.batch(INSERT, [])).to.eql([]);
  });

  it('pipelines what it cannot rewrite, with exact counts', async () => {
    const { url, tripsOf } = await proxy();
    const { connection } = await begun('', { url });
    const upsert = { sql: `${INSERT.sql} on conflict do nothing`, keys };
    const results = await connection.batch(upsert, [...lists(40), ...lists(41)]);
    expect(results.map(({ count }) => count).join('')).to.equal('1'.repeat(40) + '0'.repeat(40) + '1');
    expect([results[40]!.keys, decoded(results[80]!.keys!)]).to.eql([undefined, [[81]]]);
    const values = lists(1000).map((_, at) => [at % 2 ? 2.5 : at % 4]);
    const trips = await tripsOf(async () => {
      const counts = await connection.batch({ sql: 'update t set parent = 1 where n < ?' }, values);
      expect(counts.map(({ count }) => count)).to.eql(values.map(([bound]) => Math.ceil(bound!)));
    });
    expect(trips).to.be.below(4);
  });

  it('does not stall when both directions are full', async () => {
    const { connection } = await begun();
    const big = 'x'.repeat(20_000);
    const results = await connection.batch({ sql: 'select repeat(?, 2)' }, new Array(500).fill([big]));
    expect(results).to.have.length(500);
  });

  const COUNT =
    'create or replace function seen() returns int stable language sql as $$ select count(*)::int from t $$;';
  const TRIGGER = `create or replace function noop() returns trigger language plpgsql as $$ begin return new; end $$;`;
  const PARTS = `drop table t; create table t (id serial, name text, n numeric) partition by range (n);
    create table t1 partition of t default;`;
  const TABLES: [string, string, number][] = [
    ['a trigger', `${TRIGGER} create trigger x after insert on t execute function noop()`, 32],
    ['an UPDATE trigger', `${TRIGGER} create trigger x after update on t execute function noop()`, 1],
    ['a rule', 'create rule x as on insert to t do also notify x', 32],
    ['row security', 'alter table t enable row level security', 32],
    ['a foreign key to itself', 'alter table t add foreign key (parent) references t', 32],
    ['a default that reads it', `${COUNT} alter table t alter parent set default seen()`, 32],
    ['partitions', PARTS, 1],
    [
      'a trigger on a partition',
      `${PARTS} ${TRIGGER} create trigger x before insert on t1 for each row execute function noop()`,
      32,
    ],
  ];
  for (const [title, script, expected] of TABLES) {
    it(`sends 32 rows as ${expected} to a table that gains ${title}`, async () => {
      const client = await begun();
      await client.connection.batch(INSERT, lists(32));
      await client.connection.rollback();
      await reset(script);
      await client.connection.begin();
      await client.connection.batch(INSERT, lists(32));
      expect(await statements(client)).to.equal(expected);
    });
  }

  const FAULTS: [unknown[], string][] = [
    [['row 3', 1], 'UNIQUE_VIOLATION'],
    [['secret', -1], 'CHECK_VIOLATION'],
    [['a', 'secret'], 'SQL_ERROR'],
    [[new Set(), 1], 'UNBINDABLE_VALUE'],
    [['a'], 'SQL_ERROR'],
  ];
  for (const [bad, code] of FAULTS) {
    it(`says which list has failed with ${code}`, async () => {
      const { connection } = await open();
      for (const [size, at] of [
        [5, 4],
        [700, 321],
        [700, 699],
      ] as const) {
        await connection.begin();
        const values = lists(size);
        values[at] = bad;
        const error = await failure(() => connection.batch(INSERT, values));
        expect(error).to.include({ code, batchIndex: at, sql: INSERT.sql });
        expect(error.message).not.to.contain('secret');
        if (code.endsWith('VIOLATION'))
          expect((await failure(() => connection.commit())).code).to.equal('TRANSACTION_ABORTED');
        await connection.rollback();
      }
    });
  }

  it('fails once as stale when the table has changed', async () => {
    const { connection } = await begun();
    await connection.batch(INSERT, lists(64));
    await connection.rollback();
    for (const change of ['alter id type bigint', 'rename id to other']) {
      await database.exec(`alter table t ${change}`);
      await connection.begin();
      expect((await failure(() => connection.batch(INSERT, lists(64)))).code).to.equal('STALE_STATEMENT');
      await connection.rollback();
      await connection.begin();
      expect((await connection.batch(INSERT, lists(64)))[63]!.keys!.rows).to.have.length(1);
      await connection.rollback();
    }
  });

  it('reports a cut connection, and saves nothing', async () => {
    const { url, state } = await proxy();
    const { connection } = await begun('', { url });
    state.cutAfter = 'row 600';
    expect((await failure(() => connection.batch(INSERT, lists(2000)))).code).to.equal('CONNECTION_LOST');
    expect(await database.rows('select * from t')).to.eql([]);
  });

  it('names nothing under prepare: false', async () => {
    const client = await begun();
    const command = { ...INSERT, prepare: false };
    await client.connection.batch(command, lists(65));
    for (const name of 'abc') await client.connection.update(command, [name, 1]);
    expect(await client.value(`select count(*) from pg_prepared_statements where statement like 'insert%'`)).to.equal(
      0,
    );
  });

  const prepared = (client: Client) =>
    client.value(`select string_agg(statement, ';') from pg_prepared_statements where statement like 'insert%'`);

  it('sends whole values as arrays, and keeps what else the row holds', async () => {
    const client = await begun();
    const sql = `insert into t (name, n, parent) /* ? */ values /* x */ (?, 1 + 1, -- it's\n?) ;`;
    await client.connection.batch({ sql }, lists(32));
    expect(await prepared(client)).to.contain('unnest($2)');
    expect(await client.value(`select count(*) from t where name = 'row ' || parent and n = 2`)).to.equal(32);
  });

  for (const [title, type, row, value] of [
    ['a DEFAULT', 'text', '(default, ?)', 'a'],
    ['an expression', 'text', '(1, lower(?))', 'a'],
    ['bytes', 'bytea', '(1, ?)', Buffer.from([0, 92])],
    ['an array', 'int[]', '(1, ?)', [1, 2]],
    ['an enum', 'mood', '(1, ?)', 'calm'],
    ['a domain', 'short', '(1, ?)', 'a'],
  ] as const) {
    it(`sends a row with ${title} in VALUES`, async () => {
      await database.exec(`drop table t; drop type if exists mood; drop domain if exists short;
        create type mood as enum ('calm'); create domain short as varchar(1); create table t (id serial, v ${type})`);
      const client = await begun();
      await client.connection.batch({ sql: `insert into t values ${row}` }, Array(32).fill([value]));
      expect(await prepared(client)).to.contain('$32');
      expect(await client.rows('select v from t')).to.eql(Array(32).fill([value]));
    });
  }

  it('follows a column whose type has changed since the last batch', async () => {
    await database.exec('drop table t; create table t (v date)');
    const client = await open();
    const command = { sql: 'insert into t values (?)' };
    const stored = [];
    for (const type of ['date', 'text', 'timestamp']) {
      await database.exec(`truncate t; alter table t alter v type ${type} using null`);
      await client.connection.begin();
      await client.connection.batch(command, Array(32).fill(['2024-05-06 7:08']));
      stored.push(await client.value('select min(v::text) from t'));
      await client.connection.commit();
    }
    expect(stored).to.eql(['2024-05-06', '2024-05-06 7:08', '2024-05-06 07:08:00']);
  });

  it('keeps any text as it is in an array, and cuts none to fit', async () => {
    await database.exec('drop table t; create table t (id serial, v varchar(12))');
    const client = await begun();
    const command = { sql: 'insert into t (v) values (?)' };
    const piece = fc.constantFrom('"', '\\', ',', '{', '}', ' ', 'NULL', '\n', "'", 'é', '😀');
    const text = fc.option(fc.array(piece, { maxLength: 3 }).map((pieces) => pieces.join('')));
    const texts = fc.sample(text, { seed: 5, numRuns: 1000 }).map((each) => [each]);
    await client.connection.batch(command, texts);
    expect(await client.rows('select v from t order by id')).to.eql(texts);
    const error = await failure(() => client.connection.batch(command, texts.with(77, ['x'.repeat(13)])));
    expect(error).to.include({ sqlState: '22001', batchIndex: 77 });
  });

  it('stores what single updates store, whatever the values', async () => {
    await database.exec('drop table t; create table t (id serial, a text, b numeric, c jsonb, d timestamp)');
    const client = await open();
    const command: SqlCommand = { sql: 'insert into t (a, b, c, d) values (?, ?, ?, ?)' };
    const number = [fc.integer(), fc.maxSafeInteger(), fc.integer().map((n) => n / 8), fc.constant(null)];
    const columns = [
      [fc.string(), fc.boolean(), ...number],
      [fc.integer().map(String), fc.bigInt(), ...number],
      [fc.array(fc.integer()), fc.record({ a: fc.string() }), fc.constant(null)],
      [fc.nat().map((n) => new Date(n * 999)), fc.constant('2024-05-06'), fc.constant(null)],
    ] as fc.Arbitrary<unknown>[][];
    const batches = fc
      .tuple(...columns.map((kinds) => fc.subarray(kinds, { minLength: 1, maxLength: 2 })))
      .chain((chosen) =>
        fc.array(fc.tuple(...chosen.map((kinds) => fc.oneof(...kinds))), { minLength: 30, maxLength: 45 }),
      );
    async function stored(work: () => unknown) {
      await client.connection.begin();
      await work();
      const rows = await client.rows('select a, b, c, d from t order by id');
      await client.connection.rollback();
      return rows;
    }
    const property = fc.asyncProperty(batches, async (values) => {
      const batched = await stored(() => client.connection.batch(command, values));
      const single = await stored(async () => {
        for (const list of values) await client.connection.update(command, list);
      });
      expect(batched).to.eql(single);
    });
    await fc.assert(property, { seed: 3, numRuns: 25 });
  });
});

import { expect } from 'chai';
import fc from 'fast-check';
import type { Connection, SqlCommand, UpdateResult } from '@tybatis/datasource';
import type { PersistenceError } from '@tybatis/errors';
import { onDatabases } from '../../../integration-tests/support/databases.js';
import { decode, failure, one, run, select, useDataSources } from './support/connections.js';

onDatabases('A batch', (db) => {
  const { open } = useDataSources(() => db.url);
  const keys = { columns: [], hints: ['id'] };
  const insert = { sql: 'insert into item (name, stars) values (?, ?)', keys };
  const many = (count: number): unknown[][] => Array.from({ length: count }, (_, i) => [`n${i}`, i]);
  let c: Connection;

  before(async () => {
    await db.exec(`
      create table item (id ${db.serial}, name varchar(40) not null unique, stars int check (stars >= 0));
      create table watched (id ${db.serial}, name varchar(40) not null unique, stars int);
      create table audit (seen int);
      create table tree (id ${db.serial}, name varchar(40) not null unique, stars int, parent varchar(40),
        foreign key (parent) references tree (name));
      create table wide (${Array.from({ length: 200 }, (_, i) => `c${i} int`).join()})`);
    const audit = 'insert into audit select count(*) from watched';
    await db.exec(
      db.pick({
        sqlite: `create trigger watch after insert on watched begin ${audit}; end`,
        mysql: `create trigger watch after insert on watched for each row ${audit}`,
        postgresql: `create function watch() returns trigger language plpgsql as $$ begin ${audit}; return new; end $$;
          create trigger watch after insert on watched for each row execute function watch()`,
      }),
    );
  });
  beforeEach(async () => {
    c = await open();
    await c.begin();
  });

  /** Keys are compared by the row that they name, because a rollback gives no sequence's values back. */
  async function outcome(table: string, work: () => Promise<UpdateResult[]> | UpdateResult[]) {
    await c.savepoint('trial');
    try {
      const results = await work();
      const rows = await select(c, `select id, name, stars from ${table} order by id`);
      const names = new Map(rows.map(([id, name]) => [id, name]));
      return {
        results: results.map(({ count, keys }) => [count, keys && names.get(decode(keys)[0]![0])]),
        rows: rows.map((row) => row.slice(1)),
        audit: await select(c, 'select seen from audit order by seen'),
      };
    } catch (error) {
      return { code: (error as PersistenceError).code, index: (error as PersistenceError).batchIndex };
    } finally {
      await c.rollbackToSavepoint('trial');
    }
  }

  async function singly(command: SqlCommand, lists: unknown[][]) {
    const results: UpdateResult[] = [];
    try {
      for (const values of lists) results.push(await c.update(command, values));
    } catch (error) {
      throw Object.assign(error as Error, { batchIndex: results.length });
    }
    return results;
  }

  const onConflict = (mysql: string, others: string) => db.pick({ mysql, sqlite: others, postgresql: others });
  const STATEMENTS = {
    'plain inserts': ['item', insert.sql],
    'inserts with expressions': ['item', "insert into item (name, stars) values (upper(?), coalesce(?, 7)) -- it's"],
    upserts: [
      'item',
      `${insert.sql} ${onConflict('on duplicate key update stars = stars + 1', 'on conflict (name) do update set stars = item.stars + 1')}`,
    ],
    'inserts that skip': [
      'item',
      onConflict(insert.sql.replace('insert', 'insert ignore'), `${insert.sql} on conflict do nothing`),
    ],
    'inserts that read the table': [
      'item',
      'insert into item (name, stars) values (?, ? + (select n from (select count(*) as n from item) counted))',
    ],
    updates: ['item', 'update item set stars = stars + 1 where name = ? or stars = ?'],
    'inserts under a trigger': ['watched', 'insert into watched (name, stars) values (?, ?)'],
  };
  const lists = fc
    .tuple(
      fc.constantFrom(0, 1, 2, 7, 33, 45, 70),
      fc.array(fc.tuple(fc.nat(69), fc.constantFrom(['n3', 1], [null, 1], ['x', -1], ['y', null], ['first', 2])), {
        maxLength: 2,
      }),
    )
    .map(([count, changes]) => many(count).map((row, i) => [...(changes.find(([at]) => at === i)?.[1] ?? row)]));

  for (const [title, [table, sql]] of Object.entries(STATEMENTS) as [string, [string, string]][]) {
    it(`does what single statements do: ${title}`, async () => {
      await run(c, "insert into item (name, stars) values ('first', 0)");
      await fc.assert(
        fc.asyncProperty(lists, fc.boolean(), async (values, withKeys) => {
          const command = withKeys && sql.startsWith('insert') ? { sql, keys } : { sql };
          const expected = await outcome(table, () => singly(command, values));
          const actual = await outcome(table, async () => c.batch(command, values));
          // A server does not say which row of a statement failed.
          const unknown = db.name !== 'sqlite' && expected.code && actual.index === undefined;
          expect(actual).to.eql(unknown ? { ...expected, index: undefined } : expected);
        }),
        { seed: 3, numRuns: 14 },
      );
    });
  }

  it('gives each of 1,300 rows its own key', async () => {
    const results = await c.batch(insert, many(1300));
    const ids = await select(c, 'select id from item order by stars');
    expect(ids).to.have.length(1300);
    expect(results.map(({ count, keys }) => [count, decode(keys!)[0]])).to.eql(ids.map((id) => [1, id]));
  });

  it('refuses a row whose parent comes later', async () => {
    const rows = many(40).map(([name], i) => [name, i === 5 ? 'n6' : null]);
    const error = await failure(() => c.batch({ sql: 'insert into tree (name, parent) values (?, ?)' }, rows));
    expect(error.code).to.equal('FOREIGN_KEY_VIOLATION');
  });

  it('stays within the limit on parameters', async () => {
    const row = Array.from({ length: 200 }, (_, i) => i);
    await c.batch({ sql: `insert into wide values (${row.map(() => '?').join()})` }, Array(500).fill(row));
    expect(await one(c, 'select count(*) from wide where c199 = 199')).to.equal(500);
  });

  it('names the row whose value cannot be bound', async () => {
    const rows = many(40);
    rows[17] = [Symbol('no'), 1];
    expect(await failure(() => c.batch(insert, rows))).to.include({ code: 'UNBINDABLE_VALUE', batchIndex: 17 });
  });

  it('names the row that has too few values, and writes nothing', async () => {
    const error = await failure(() => c.batch(insert, many(40).with(17, ['short'])));
    expect(error).to.include({ code: 'SQL_ERROR', batchIndex: 17, sql: insert.sql });
    expect(await one(c, 'select count(*) from item')).to.equal(0);
  });

  it('refuses rows that all have too many values', async () => {
    const rows = many(64).map((row) => [...row, 1]);
    expect(await failure(() => c.batch(insert, rows))).to.include({ code: 'SQL_ERROR', batchIndex: 0 });
    await c.rollback();
  });

  it('keeps bound values out of its error', async () => {
    const error = await failure(() => c.batch(insert, [...many(38), ['top secret', 1], ['top secret', 2]]));
    expect(error.code).to.equal('UNIQUE_VIOLATION');
    expect(error.message).not.to.contain('top secret');
  });
});

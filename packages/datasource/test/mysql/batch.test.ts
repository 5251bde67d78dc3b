import { expect } from 'chai';
import fc from 'fast-check';
import type { Connection, SqlCommand, UpdateResult } from '@tybatis/datasource';
import { onDatabases } from '../../../../integration-tests/support/databases.js';
import { decode, failure, one, run, select, startProxy, until, useDataSources } from '../support/connections.js';
import { status } from './support.js';

onDatabases(
  'A MySQL batch',
  (db) => {
    const { open } = useDataSources(() => db.url);
    const keys = { columns: [], hints: ['id'] };
    const insert = { sql: 'insert into t (n, s) values (?, ?)', keys };
    const lists = (length: number): unknown[][] => Array.from({ length }, (_, i) => [i, `s${i}`]);
    const plain = (results: UpdateResult[]) => results.map(({ count, keys }) => [count, keys && decode(keys)[0]![0]]);
    const counts = (results: UpdateResult[]) => results.map(({ count }) => count);
    const begun = async (url = db.url) => {
      const c = await open({ url });
      await c.begin();
      return c;
    };
    const columns = '(id int primary key auto_increment, n int not null unique, s mediumtext)';
    before(() =>
      db.exec(`create table t ${columns}; create table old ${columns} engine = MyISAM; create table watched ${columns};
        create table audit (id int) engine = MyISAM; create view seen as select * from old;
        create trigger note before insert on watched for each row insert into audit values (new.n)`),
    );
    beforeEach(() => db.exec('truncate t; truncate old'));

    it('sends a thousand inserts as one, and gives each its key', async () => {
      const c = await begun();
      const results = await c.batch(insert, lists(1000));
      expect(await status(c, 'Com_insert')).to.equal(1);
      expect(plain(results)).to.eql(await select(c, 'select 1, id from t order by n'));
      expect(results).to.have.length(1000);
      expect(await one(c, 'select n from t where id = last_insert_id()')).to.equal(999);
    });

    it('does what single updates do, whatever the ids, NULLs, duplicates and mode', async () => {
      const c = await open();
      const command = { sql: 'insert into t (id, n, s) values (?, ?, upper(?))', keys };
      const row = fc.tuple(fc.constantFrom('null', 'null', 'null', 'null', 'own', 'own', 'zero'), fc.nat(60));
      const outcome = async (work: () => Promise<UpdateResult[]>) => {
        await run(c, 'truncate t');
        await run(c, 'do last_insert_id(0)');
        await c.begin();
        const result = await work().then(
          async (results) => [plain(results), await select(c, 'select *, last_insert_id() from t order by id')],
          ({ code, batchIndex }) => [code, batchIndex],
        );
        await c.rollback();
        return result;
      };
      const singly = async (all: unknown[][]) => {
        const results = [];
        for (const [batchIndex, values] of all.entries()) {
          results.push(
            await Promise.resolve(c.update(command, values)).catch(({ code }) => Promise.reject({ code, batchIndex })),
          );
        }
        return results;
      };
      const property = fc.asyncProperty(
        fc.array(row, { maxLength: 24, size: 'max' }),
        fc.boolean(),
        async (rows, strict) => {
          await run(c, 'set sql_mode = ?', strict ? 'STRICT_TRANS_TABLES' : '');
          const all = rows.map(([id, luck], i) => [
            id === 'null' ? null : id === 'zero' ? 0 : 100 * (i + 1),
            luck === 7 ? null : luck === 8 ? 0 : luck === 9 ? 'text' : i,
            `s${i}`,
          ]);
          expect(await outcome(async () => c.batch(command, all))).to.eql(await outcome(() => singly(all)));
        },
      );
      await fc.assert(property, { seed: 3, numRuns: 40 });
    });

    for (const [code, bad] of [
      ['UNIQUE_VIOLATION', [5, 'again']],
      ['NOT_NULL_VIOLATION', [null, 'none']],
      ['UNBINDABLE_VALUE', [NaN, 'nan']],
    ] as const) {
      it(`says which row of a chunk failed with ${code}`, async () => {
        const c = await begun();
        const error = await failure(() => c.batch(insert, lists(700).with(333, [...bad])));
        expect(error).to.include({ code, batchIndex: 333 });
        expect(await one(c, 'select count(*) from t')).to.equal(333);
      });
    }

    it('refuses NULL in a mode where a statement of many rows would not', async () => {
      const c = await begun();
      await c.batch(insert, lists(9));
      await run(c, 'delete from t');
      await run(c, "set sql_mode = ''");
      for (const sql of [insert.sql, 'insert into t (n, s) values (? + 0, ?)']) {
        const error = await failure(() => c.batch({ sql }, lists(9).with(4, [null, ''])));
        expect(error).to.include({ code: 'NOT_NULL_VIOLATION', batchIndex: 4 });
        await run(c, 'delete from t');
      }
    });

    for (const table of ['old', 'seen', 'watched']) {
      it(`sends no row twice to "${table}", which keeps part of a failed statement`, async function () {
        const c = await begun();
        // With this, the default of MySQL 9, a trigger may not write to a MyISAM table.
        const [consistency] = await select(c, "show variables like 'enforce_gtid_consistency'");
        if (table === 'watched' && consistency?.[1] === 'ON') this.skip();
        const command = { sql: `insert into ${table} (n, s) values (?, ?)` };
        expect((await failure(() => c.batch(command, lists(9).with(6, [0, ''])))).batchIndex).to.equal(6);
        expect(await status(c, 'Com_insert')).to.equal(table === 'watched' ? 14 : 7);
      });
    }

    it('keeps under max_allowed_packet and 65,535 parameters', async () => {
      const c = await begun();
      const long = 'é'.repeat(300_000);
      await c.batch(
        insert,
        lists(34).map(([n]) => [n, long]),
      );
      expect(await one(c, 'select count(*) from t where char_length(s) = 300000')).to.equal(34);
      const wide = { sql: `insert into t (n, s) values (?, concat(${Array(139).fill('?')}))` };
      const before = await status(c, 'Com_insert');
      await c.batch(
        wide,
        lists(501).map((_, i) => [100 + i, ...Array(139).fill('x')]),
      );
      expect((await status(c, 'Com_insert')) - before).to.equal(11);
    });

    it('stores numbers in a chunk exactly as it does one at a time', async () => {
      await db.exec(`create table nums (id int primary key auto_increment, a bigint, b decimal(30, 4), c double,
        d varchar(30), e bit(64), f bigint)`);
      const c = await begun();
      const command = { sql: 'insert into nums (a, b, c, d, e, f) values (?, ?, ?, ?, abs(?), ? * 1000 + 1)' };
      const numbers = [
        0,
        -0,
        1e15,
        2 ** 53 - 1,
        1 - 2 ** 53,
        1.5,
        ...fc.sample(fc.maxSafeInteger(), { seed: 2, numRuns: 40 }),
      ];
      const all = numbers.map((n) => Array(6).fill(n));
      const stored = 'select concat_ws(" ", a, b, c, d, e + 0, f) from nums order by id';
      await c.batch(command, all);
      const together = await select(c, stored);
      await run(c, 'delete from nums');
      for (const values of all) await c.update(command, values);
      expect(together).to.eql(await select(c, stored));
    });

    it('counts each update, upsert and skipped row', async () => {
      const c = await begun();
      await c.batch(insert, lists(4));
      const count = async (sql: string, ...values: number[]) =>
        counts(
          await c.batch(
            { sql },
            values.map((n) => [n]),
          ),
        );
      expect(await count("update t set s = 'x' where n < ?", 0, 1, 3)).to.eql([0, 1, 3]);
      expect(await count('insert ignore into t (n) values (?)', 1, 7, 7)).to.eql([0, 1, 0]);
      expect(await count("insert into t (n) values (?) on duplicate key update s = 'y'", 1, 8, 2)).to.eql([2, 1, 2]);
      expect((await failure(() => count('update t set n = ? where n = 0', 0, 0, 1))).batchIndex).to.equal(2);
      expect(await count('delete from t where n > ?')).to.eql([]);
    });

    it('sends nothing again after a deadlock', async () => {
      const [c, rival] = [await begun(), await begun()];
      // The server rolls back the transaction that has written less.
      await rival.batch(insert, lists(300).slice(20));
      await c.update(insert, [-1, '']);
      const failing = failure(() => c.batch(insert, lists(33)));
      await until(async () =>
        (await db.rows('show processlist')).some(({ Info }) => /^insert into t .* values \(.*?\), ?\(/.test(`${Info}`)),
      );
      await rival.update(insert, [-1, '']);
      expect(await failing)
        .to.include({ code: 'DEADLOCK', sql: insert.sql })
        .and.not.have.property('batchIndex');
      expect((await failure(() => c.commit())).code).to.equal('TRANSACTION_ABORTED');
    });

    it('leaves nothing of a batch whose connection is cut', async () => {
      const proxy = await startProxy(db.url);
      try {
        const c = await begun(proxy.url);
        proxy.cutAt = /s777/;
        expect((await failure(() => c.batch(insert, lists(1001)))).code).to.equal('CONNECTION_LOST');
        expect(await db.rows('select * from t')).to.eql([]);
      } finally {
        await proxy.close();
      }
    });

    it('keeps no statement with prepare: false', async () => {
      const c: Connection = await begun();
      const kept = async () => (await status(c, 'Com_stmt_prepare')) - (await status(c, 'Com_stmt_close'));
      await c.batch(insert, lists(4));
      await kept();
      const before = await kept();
      const once = (sql: string): SqlCommand => ({ sql, prepare: false });
      await c.batch({ ...once('insert into t (n, s) values (? + 9, ?)'), keys }, lists(12));
      expect(decode(await c.query(once('select ? from dual'), ["it's"]))).to.eql([["it's"]]);
      await failure(() => c.update(once('update t set n = ?'), [1]));
      await c.stream(once('select n from t'), [], 1).close();
      expect(await kept()).to.equal(before);
    });
  },
  ['mysql'],
);

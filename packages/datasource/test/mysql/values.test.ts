import { expect } from 'chai';
import fc from 'fast-check';
import { onDatabases } from '../../../../integration-tests/support/databases.js';
import { decode, failure, one, run, select, useDataSources } from '../support/connections.js';

onDatabases(
  'MySQL values',
  (db) => {
    const { open } = useDataSources(() => db.url);
    before(() =>
      db.exec(`
        set sql_mode = '';
        create table v (flag tinyint(1), tiny tinyint, bit1 bit(1), bit9 bit(9), huge bigint unsigned, f float,
          money decimal(30, 2), y year, span time(3), doc json, words longtext);
        insert into v values (2, 1, 1, 257, 18446744073709551615, 0.1, 1234567890123456789.5, 2024, '-100:00:00.5', '"x"', '{}');
        create table zero (d date, t datetime); insert into zero values (0, 0);
        create table ids (id bigint primary key, code varchar(30), at datetime unique);
        insert into ids (id) values (9007199254740992), (9007199254740993)`),
    );

    it('reads each type', async () => {
      expect(await select(await open(), 'select * from v')).to.eql([
        [
          true,
          1,
          true,
          Buffer.from([1, 1]),
          2n ** 64n - 1n,
          0.1,
          '1234567890123456789.50',
          2024,
          '-100:00:00.5',
          'x',
          '{}',
        ],
      ]);
    });

    it('gives exact text', async () => {
      const { columns, rows } = await (await open()).query({ sql: 'select flag, bit1, bit9, huge, f, doc from v' }, []);
      expect(columns.map(({ toText }, i) => toText(rows[0]![i])).join()).to.equal(
        '2,1,257,18446744073709551615,0.1,"x"',
      );
    });

    it('reads TINYINT(1) as a number with tinyInt1isBit=false', async () => {
      expect(await select(await open({ 'driver.tinyInt1isBit': false }), 'select flag, bit1 from v')).to.eql([
        [2, true],
      ]);
    });

    it('follows zeroDateTimeBehavior', async () => {
      const read = async (behavior?: string, columns = '*') =>
        select(
          await open({ 'driver.zeroDateTimeBehavior': behavior, serverTimezone: 'UTC' }),
          `select ${columns} from zero`,
        );
      expect((await failure(() => read(undefined, 'd'))).code).to.equal('ZERO_DATE');
      expect((await failure(() => read(undefined, 't'))).code).to.equal('ZERO_DATE');
      expect(await read('convertToNull')).to.eql([[null, null]]);
      expect(await read('ROUND')).to.eql([['0001-01-01', new Date('0001-01-01T00:00:00Z')]]);
    });

    for (const serverTimezone of [undefined, 'America/New_York']) {
      it(`reads a long result the same once it knows the statement, in ${serverTimezone ?? "the process's zone"}`, async () => {
        const dates = fc.date({ min: new Date('1971-01-01'), max: new Date('2037-01-01'), noInvalidDate: true });
        const rows = fc
          .sample(dates, { seed: 1, numRuns: 200 })
          .map((date) => `('${date.toISOString().slice(0, -1)}')`);
        await db.exec(`
          drop table if exists moments;
          create table moments (at timestamp(3) null, fine timestamp(6) null default '2024-05-06 07:08:09.123456',
            old datetime default '0001-01-01', day date default '2024-05-06');
          insert into moments (at) values (0), (null), ${rows.join()}`);
        const c = await open({ serverTimezone, 'driver.zeroDateTimeBehavior': 'CONVERT_TO_NULL' });
        const read = async (list: string) => {
          const result = await c.query({ sql: `select ${list} from moments` }, []);
          const text = result.rows.map((row) => row.map((cell, i) => cell && result.columns[i]!.toText(cell)));
          return { fast: result.rows[2]![0] instanceof Date, values: decode(result), text };
        };
        const first = await read('at, old, day');
        expect(first.fast).to.equal(false);
        expect(first.text[0]).to.eql([null, '0001-01-01 00:00:00', '2024-05-06']);
        expect(await read('at, old, day')).to.eql({ ...first, fast: true });
        await read('at, fine');
        expect((await read('at, fine')).text[0]).to.eql([null, '2024-05-06 07:08:09.123456']);
      });
    }

    it('closes both statements of a long result with a TIMESTAMP', async () => {
      await db.exec(
        `create table stamps (at timestamp null); insert into stamps values ${Array(30).fill('(now())').join()}`,
      );
      const c = await open({ statementCacheSize: 1 });
      const counted = async (name: string) =>
        Number((await c.query({ sql: `show status like '${name}'` }, [])).rows[0]![1]);
      for (let call = 0; call < 3; call++) await c.query({ sql: 'select at from stamps' }, []);
      // Only the statement that asks is still open.
      const prepared = await counted('Com_stmt_prepare');
      expect([prepared, await counted('Com_stmt_close')]).to.eql([3, 3]);
    });

    it('binds integers as integers', async () => {
      const c = await open();
      expect(await select(c, 'select id from ids where id = ?', 2n ** 53n + 1n)).to.eql([[2n ** 53n + 1n]]);
      expect(await one(c, 'select id + ? from ids order by id limit ?', 1, 1)).to.equal(2n ** 53n + 1n);
      expect(await select(c, 'select ?, ?, ? * ?', 2n ** 64n - 1n, 10n ** 21n, 2e9, 2e6)).to.eql([
        [2n ** 64n - 1n, '1000000000000000000000', 4e15],
      ]);
      expect(await one(c, 'select concat(?)', 1e15)).to.equal('1000000000000000');
    });

    it('refuses what cannot be bound', async () => {
      const c = await open();
      expect((await failure(() => one(c, 'select ?', NaN))).code).to.equal('UNBINDABLE_VALUE');
      expect((await failure(() => one(c, 'select ?', () => 1))).code).to.equal('UNBINDABLE_VALUE');
      expect((await failure(() => one(c, 'select ?, ?', 1))).message).to.include('2 placeholders and 1 values');
      expect((await failure(() => c.query({ sql: 'select 1' }, Array(65_536).fill(1)))).code).to.equal(
        'TOO_MANY_PARAMETERS',
      );
    });

    it('hides values that the server respells', async () => {
      const c = await open({ serverTimezone: 'UTC' });
      const insert = (id: unknown) =>
        run(c, 'insert into ids (id, at) values (?, ?)', id, new Date('2031-01-02T03:04:05Z'));
      await insert(1);
      expect((await failure(() => insert(2))).reason).to.match(/^Duplicate entry '…' for key '(ids\.)?at'$/);
      expect((await failure(() => insert('\u0001secret'))).reason).to.match(/^Incorrect integer value: '…' for column/);
    });
  },
  ['mysql'],
);

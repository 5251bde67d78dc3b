import { expect } from 'chai';
import fc from 'fast-check';
import { onDatabases } from '../../../../integration-tests/support/databases.js';
import { decode, run, select, useDataSources } from '../support/connections.js';
import { status } from './support.js';

onDatabases(
  'A MySQL statement that is run with values of changing types',
  (db) => {
    const { open } = useDataSources(() => db.url);
    before(() =>
      db.exec(`create table t (id bigint, code varchar(9), at timestamp default '2024-05-06 07:08:09');
        insert into t (id, code) values (9007199254740992, 'abc'), (9007199254740993, 'def'), (1, '5'), (5, '007');
        create table kept (n serial, code varchar(30))`),
    );
    beforeEach(() => db.exec('delete from kept'));

    it('stores text as text after it has stored a number', async () => {
      const c = await open();
      for (const code of [5, '007', 1.5, '1.50']) await run(c, 'insert into kept (code) values (?)', code);
      const chunk = (code) => Array.from({ length: 8 }, () => [code]);
      await c.batch({ sql: 'insert into kept (code) values (?)' }, chunk(5));
      await c.batch({ sql: 'insert into kept (code) values (?)' }, chunk('007'));
      expect(await select(c, 'select code from kept order by n')).to.eql([
        ...[['5'], ['007'], ['1.5'], ['1.50']],
        ...chunk('5'),
        ...chunk('007'),
      ]);
    });

    it('finds only the rows that were asked for', async () => {
      const c = await open();
      await select(c, 'select id from t where code = ?', 5);
      expect(await select(c, 'select id from t where code = ?', 'abc')).to.have.length(1);
      await select(c, 'select code from t where id = ?', 1.5);
      expect(await select(c, 'select code from t where id = ?', 9007199254740993n)).to.eql([['def']]);
    });

    it('does so in a long result with a TIMESTAMP, which has a second statement', async () => {
      const c = await open();
      const sql = 'select a.at from t a, t b, t c, t d where a.code = ?';
      for (const code of [5, 5, 5, 'abc', 'abc', 'abc']) expect(await select(c, sql, code)).to.have.length(64);
    });

    it('is not prepared again for types that it has had, nor for NULL', async () => {
      const c = await open();
      const all = async () => {
        for (const value of [null, 1, 1.5, 'a', null, 2, true])
          await select(c, 'select 1 from t where code = ?', value);
      };
      await all();
      const before = await status(c, 'Com_stmt_prepare');
      await all();
      expect(await status(c, 'Com_stmt_prepare')).to.equal(before);
    });

    it('answers as a new statement does, whatever came before', async () => {
      const value = fc.constantFrom<unknown>(
        ...[null, true, 0, 5, -1, 1.5, 2 ** 53 - 1, 9007199254740993n, 2n ** 64n - 1n, 10n ** 25n + 1n],
        ...['abc', '007', '9007199254740993', '', Buffer.from('abc'), new Date('2024-05-06T07:08:09Z')],
      );
      const sql = fc.constantFrom(
        'select ?, ?',
        'select code from t where code = ? or id = ? order by id',
        'select concat(id + ?), coalesce(?, code) from t where id = 1',
        'select code from t where code in (?, ?) order by id',
      );
      const history = fc.array(fc.tuple(value, value), { minLength: 2, maxLength: 8 });
      const c = await open({ statementCacheSize: 4 });
      const answer = (command, values) => Promise.resolve(c.query(command, values)).then(decode, ({ code }) => code);
      await fc.assert(
        fc.asyncProperty(sql, history, async (sql, history) => {
          for (const values of history)
            expect(await answer({ sql }, values)).to.eql(await answer({ sql, prepare: false }, values));
        }),
        { seed: 8, numRuns: 150 },
      );
      await status(c, 'Com_stmt_close');
      const unclosed = (await status(c, 'Com_stmt_prepare')) - (await status(c, 'Com_stmt_close'));
      expect(unclosed - (await status(c, 'Com_stmt_reprepare'))).to.be.at.most(4);
    });
  },
  ['mysql'],
);

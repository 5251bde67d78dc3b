import { expect } from 'chai';
import fc from 'fast-check';
import type { SqlDialect } from '@tybatis/parsing';
import { readCall } from '../src/statements/call-escape.js';
import { insertRewriteOf, splitResult } from '../src/statements/insert-rewrite.js';
import { ValueTable } from '../src/value-table.js';
import { readInsertShape } from '../src/statements/insert-shape.js';

const DIALECTS = ['mysql', 'postgresql', 'sqlite'] as const;

describe('The rewrite of an INSERT', () => {
  const rewriteOf = (sql: string, dialect: SqlDialect = 'postgresql') => insertRewriteOf({ sql }, dialect);

  it('repeats the row and its types, and keeps each command', () => {
    const keys = { columns: [], hints: ['id'] };
    const command = { sql: 'insert into t values (?, ?::varchar(3), now()); -- end', jdbcTypes: ['DATE'], keys };
    const rewrite = insertRewriteOf(command, 'postgresql')!;
    expect(rewrite.commandFor(2)).to.eql({
      sql: 'insert into t values (?, ?::varchar(3), now()),(?, ?::varchar(3), now()); -- end',
      jdbcTypes: ['DATE', undefined, 'DATE', undefined],
      keys,
    });
    expect(insertRewriteOf(command, 'postgresql')!.commandFor(2)).to.equal(rewrite.commandFor(2));
    expect(rewrite.commandFor(1)).to.equal(command);
  });

  for (const [dialect, rests] of Object.entries({
    postgresql: [
      '(?), (?)',
      '(?) returning id',
      '(?) on conflict do nothing',
      '((select max(n) from t))',
      "(currval('s'))",
      '(my.lower(?))',
      '("lower"(?))',
      '($1)',
      '(?); insert into t values (?)',
      '(1) union values (?)',
    ],
    mysql: [
      '(@n := @n + 1)',
      '(last_insert_id())',
      '(next value for s)',
      '(s.nextval)',
      '(?) on duplicate key update n = values(n)',
      '(?) as new',
      '(/*! f */ (?))',
    ],
    sqlite: ['(?1)', '(:name)', '(@name)', '(? in t)', '(changes())'],
  })) {
    it(`leaves alone what could change its meaning on ${dialect}`, () => {
      expect(rewriteOf('insert into t values (?)', dialect as SqlDialect)?.width).to.equal(1);
      expect(rests.filter((rest) => rewriteOf(`insert into t values ${rest}`, dialect as SqlDialect))).to.eql([]);
    });
  }

  it('leaves other kinds of statement alone', () => {
    const starts = [
      'insert or fail into t',
      'replace into t',
      'insert ignore into t',
      'with a as (select 1) insert into t',
    ];
    const all = [
      ...starts.map((start) => `${start} values (?)`),
      'insert into t set n = values(n)',
      'insert into t default values',
    ];
    expect(all.filter((sql) => DIALECTS.some((dialect) => rewriteOf(sql, dialect)))).to.eql([]);
  });

  it('fits a chunk to the parameters and the bytes that it may have', () => {
    const rewrite = rewriteOf('insert into t values (?, ?)')!;
    const table = ValueTable.from(Array(1700).fill(['x'.repeat(1000), 1]));
    const size = (start, maxParameters = 9999, maxBytes = Infinity) =>
      rewrite.chunkSize(table, start, table.length, { maxParameters, maxBytes });
    expect([0, 1000, 1500, 1690, 1699].map((start) => size(start))).to.eql([1000, 500, 128, 8, 1]);
    expect(size(0, 255)).to.equal(32);
    expect(size(0, 9999, 30_000)).to.equal(8);
    expect(size(0, 9999, 10)).to.equal(1);
  });

  it('splits a result, and never guesses', () => {
    expect(splitResult({ count: 2, keys: { columns: [], rows: [[7], [9]] } }, 2).map(({ keys }) => keys!.rows)).to.eql([
      [[7]],
      [[9]],
    ]);
    expect(splitResult({ count: 2, keys: { columns: [], rows: [[7]] } }, 2)).to.eql([{ count: 1 }, { count: 1 }]);
    expect(() => splitResult({ count: 1 }, 2)).to.throw('counted 1 rows for 2 inserts');
  });

  it('gives rows of the same kinds, whatever the text holds', () => {
    const value = fc.constantFrom(
      '?',
      "'),(?'",
      'null',
      '1',
      'lower(?)',
      '? /* ) */',
      '? -- (\n',
      'cast(? as char(2))',
    );
    const property = fc.property(fc.array(value, { minLength: 1 }), fc.constantFrom(...DIALECTS), (row, dialect) => {
      const rewrite = rewriteOf(`insert /* values (?) */ into t values (${row.join()})`, dialect)!;
      const kinds = readInsertShape(rewrite.commandFor(8).sql, dialect)!.rows!.map((each) =>
        each.map(({ kind }) => kind),
      );
      expect(kinds).to.eql(Array(8).fill(rewrite.shape.rows![0]!.map(({ kind }) => kind)));
      expect(rewrite.width).to.equal(row.filter((text) => /^[?lc]/.test(text)).length);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('readCall', () => {
  it('reads a function call', () => {
    expect(readCall('/* c */ { ?= CALL shop."To tal"(?, coalesce(?, ?), \',\') };', 'postgresql')).to.eql({
      name: 'shop."To tal"',
      nameParts: [
        { name: 'shop', quoted: false },
        { name: 'To tal', quoted: true },
      ],
      returnsValue: true,
      escaped: true,
      arguments: [
        { text: '?', placeholders: [1] },
        { text: 'coalesce(?, ?)', placeholders: [2, 3] },
        { text: "','", placeholders: [] },
      ],
    });
  });

  it('reads a call without arguments, and no other statement', () => {
    for (const sql of ['{call p}', '{call p( )}', 'call p();'])
      expect(readCall(sql, 'mysql')).to.deep.include({ name: 'p', arguments: [] });
    for (const sql of ['select 1', '', 'call p(); select 1', '{fn now()}'])
      expect(readCall(sql, 'mysql')).to.equal(undefined);
  });

  it('refuses a malformed escape', () => {
    for (const sql of ['{call}', '{call p(?}', '{call p(?)', '{call p(?,)}', '{call p} x'])
      expect(() => readCall(sql, 'mysql'), sql).to.throw('Write it as {call name(?, ?)}');
  });

  it('gives back the arguments that a call was made of', () => {
    const argument = fc.constantFrom('?', "'?,)}'", 'f(?, 1)', '? + ?', '1');
    const property = fc.property(fc.array(argument), fc.constantFrom(...DIALECTS), (texts, dialect) => {
      const call = readCall(`{call p(${texts.join(' /* , ? */ ,\n')})}`, dialect)!;
      const placeholders = call.arguments.flatMap((each) => each.placeholders);
      expect(call.arguments.map(({ text }) => text)).to.eql(texts);
      expect(placeholders).to.eql(
        [
          ...texts
            .filter((text) => text[0] !== "'")
            .join()
            .matchAll(/\?/g),
        ].map((_, i) => i),
      );
    });
    fc.assert(property, { seed: 1 });
  });
});

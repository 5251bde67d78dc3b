import { expect } from 'chai';
import fc from 'fast-check';
import { SORT, ValueTable } from '../src/value-table.js';

describe('A table of values', () => {
  it('gives back any run of its rows', () => {
    const property = fc.property(fc.nat(3), fc.nat(200), fc.nat(), fc.nat(), (width, length, from, many) => {
      const lists = Array.from({ length }, (_, row) => Array.from({ length: width }, (_, at) => `${row}.${at}`));
      const table = ValueTable.from(lists);
      const start = from % (length + 1);
      const count = many % (length - start + 1);
      expect([...table]).to.eql(lists);
      expect(table.rows(start, count)).to.eql(lists.slice(start, start + count).flat());
      if (count > 0 && width > 0) expect(table.cell(start, width - 1)).to.equal(`${start}.${width - 1}`);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('knows the sorts in each column', () => {
    const values = ['', null, 0, -(2 ** 31), -0.5, 2 ** 31, -0, NaN, Infinity, undefined, true, 1n, {}];
    const table = ValueTable.from([values]);
    const sortOf = (column) => Object.keys(SORT).find((name) => table.holdsOnly(column, SORT[name]));
    expect(values.map((_, column) => sortOf(column))).to.eql([
      ...['STRING', 'NULL', 'SMALL_INTEGER', 'SMALL_INTEGER', 'FRACTION'],
      ...Array(8).fill('OTHER'),
    ]);
    table.add(values.with(0, null));
    expect([table.holdsOnly(0, SORT.STRING), table.holdsOnly(0, SORT.STRING | SORT.NULL)]).to.eql([false, true]);
  });

  it('keeps nothing of a row that cannot be copied', () => {
    const table = ValueTable.from([[1, 2]]);
    const refuse = () => expect.fail('no copy');
    expect(() => table.add([3, {}], refuse)).to.throw('no copy');
    table.add([4, [5]], (list) => [...list, 6]);
    expect([...table]).to.eql([
      [1, 2],
      [4, [5, 6]],
    ]);
  });
});

import { expect } from 'chai';
import fc from 'fast-check';
import { Identities } from '../src/results/row-key.js';

describe('The objects under one parent', () => {
  it('are found as in a Map, in whatever order their keys come', () => {
    const numbers = fc.array(fc.nat(30)).map((keys) => keys.toSorted((a, b) => a - b));
    const rising = fc.oneof(
      numbers,
      numbers.map((keys) => keys.map(String)),
    );
    const any = fc.oneof(fc.nat(30), fc.nat(30).map(String), fc.constantFrom(NaN, -0, 1.5, 3n, true, ''));
    const property = fc.property(rising, fc.array(any), (first, later) => {
      const [identities, map] = [new Identities(), new Map()];
      [...first, ...later, ...first].forEach((key, row) => {
        expect(identities.get(key)).to.equal(map.get(key));
        if (map.has(key)) return;
        identities.set(key, row);
        map.set(key, row);
      });
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

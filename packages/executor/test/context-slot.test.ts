import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect } from 'chai';
import { ContextSlot } from '../src/context-slot.js';

describe('A slot of the context', () => {
  it('keeps its value beside those of other slots, for the code inside its run alone', async () => {
    const [a, b] = [new ContextSlot(), new ContextSlot()];
    const seen = () => nextTurn().then(() => [a.get(), b.get()]);
    const inside = a.run(1, () => Promise.all([b.run(2, seen), b.run(3, () => a.run(4, seen)), seen()]));
    expect(await seen()).to.eql([undefined, undefined]);
    expect(await inside).to.eql([
      [1, 2],
      [4, 3],
      [1, undefined],
    ]);
  });
});

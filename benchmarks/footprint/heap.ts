import type { Check } from '../harness/check.js';
import { PLACES } from '../harness/database.js';
import { productTable } from '../workloads/products.js';
import { liveBytes, MB } from './memory.js';
import { withDb } from './with-db.js';

const XML = `<select id="unique" resultType="com.example.Row">
  select id, stock as \${alias} from product where id = #{id} and \${call} >= 0
</select>`;
const CALLS = 1_000_000;
const STAGES = 5;
/** Some caches drop half their entries at once, so a stage's figure is the mean of readings at random moments. */
const READINGS = 250;

export const heap: Check = {
  name: 'heap',
  description: '1,000,000 calls whose SQL never repeats',
  places: PLACES,
  run: (place) =>
    withDb(
      place,
      (name) => productTable(name, 100),
      XML,
      async (db) => {
        const stages = Array.from({ length: STAGES }, () => ({ live: [] as number[], resident: [] as number[] }));
        for (let call = 0; call < CALLS; call++) {
          // The columns change too, since row mappers are cached by them. mysql2 keeps 15,000 parsers of its own.
          const parameter = { id: (call % 100) + 1, alias: `n${Math.floor(call / 10)}`, call };
          const row = await db.selectOne<Record<string, number>>('bench.unique', parameter);
          if (row?.[parameter.alias] !== parameter.id - 1) throw new Error(`Call ${call} gives a wrong row.`);
          if (Math.random() > READINGS / CALLS) continue;
          const stage = stages[Math.floor((call / CALLS) * STAGES)]!;
          stage.live.push((await liveBytes()) / MB);
          stage.resident.push(process.memoryUsage.rss() / MB);
        }
        const live = stages.map((stage) => mean(stage.live));
        const resident = stages.map((stage) => mean(stage.resident));
        // The caches fill, and the code is optimised, in the first stage.
        const growth = (means: number[]): number => means.at(-1)! - means[1]!;
        return [
          { label: `heap (${series(live)})`, value: live.at(-1)!, unit: 'MB' },
          { label: 'growth of the heap from the second fifth to the last', value: growth(live), unit: 'MB', most: 1 },
          { label: `growth of resident memory (${series(resident)})`, value: growth(resident), unit: 'MB' },
        ];
      },
    ),
};

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function series(sizes: readonly number[]): string {
  return sizes.map((size) => size.toFixed(1)).join(' ');
}

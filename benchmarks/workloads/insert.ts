import { deepStrictEqual } from 'node:assert';
import type { SqlSessionFactory } from 'tybatis';
import { withTunedDriver, type Value } from '../drivers/tuned-driver.js';
import { withTybatis } from '../drivers/tybatis.js';
import type { Entrant, Workload } from '../harness/workload.js';

const CHUNK = 500;

export type Item = { id?: number; sku: string; name: string; category: number; stock: number; weight: number };

export function makeItems(count: number): Item[] {
  return Array.from({ length: count }, (_, i) => ({
    sku: `SKU-${i}`,
    name: `Item number ${i}`,
    category: i % 50,
    stock: i % 1000,
    weight: (i % 400) / 8,
  }));
}

export const ITEMS = makeItems(2000);

/** The items, 500 at a time. */
export const CHUNKS = Array.from({ length: ITEMS.length / CHUNK }, (_, i) => ITEMS.slice(i * CHUNK, (i + 1) * CHUNK));

export const INSERT_INTO = 'insert into item (sku, name, category, stock, weight) values';
export const chunkSql = (rows = CHUNK): string =>
  `${INSERT_INTO} ${Array<string>(rows).fill('(?, ?, ?, ?, ?)').join(', ')}`;

export function chunkValues(chunk: readonly Item[]): Value[] {
  const values: Value[] = [];
  for (const item of chunk) values.push(item.sku, item.name, item.category, item.stock, item.weight);
  return values;
}

export const insertXml = (attributes = ''): string =>
  `<insert id="add" ${attributes}>${INSERT_INTO} (#{sku}, #{name}, #{category}, #{stock}, #{weight})</insert>`;

/** One call for each item, in a BATCH transaction. */
export function addAll(db: SqlSessionFactory, items: readonly Item[]): Promise<void> {
  return db.transaction(
    async (session) => {
      for (const item of items) await session.insert('bench.add', item);
    },
    { executorType: 'BATCH' },
  );
}

const withKeys: Entrant = async (database) => {
  const items = makeItems(ITEMS.length);
  const xml = insertXml('useGeneratedKeys="true" keyProperty="id"');
  return {
    ...(await withTybatis(xml, (db) => () => addAll(db, items))(database)),
    async verify(tables) {
      const keys = items.map(({ id, sku }) => ({ id, sku }));
      deepStrictEqual(keys, await tables.rows('select id, sku from item order by id'));
    },
  };
};

/**
 * The least that 2,000 awaited calls can cost: each only appends its five values, and the driver then gets chunks of
 * the size that suits it. The awaits are as slow as in a transaction, since tybatis runs in the same process.
 */
const awaitedCalls: Entrant = (database) =>
  withTunedDriver((driver) => {
    const rows = database.name === 'sqlite' ? 40 : 1000;
    const [begin, add, commit] = [driver.write('begin'), driver.write(chunkSql(rows)), driver.write('commit')];
    const queued = Promise.resolve();
    return async () => {
      const values: Value[] = [];
      const queue = ({ sku, name, category, stock, weight }: Item): Promise<void> => {
        values.push(sku, name, category, stock, weight);
        return queued;
      };
      await begin([]);
      for (const item of ITEMS) await queue(item);
      for (let at = 0; at < values.length; at += 5 * rows) await add(values.slice(at, at + 5 * rows));
      await commit([]);
    };
  })(database);

const KEY = {
  sqlite: 'integer primary key',
  postgresql: 'serial primary key',
  mysql: 'int primary key auto_increment',
};

/** The cost of a batch. */
export const insert = {
  name: 'insert',
  description: '2,000 calls of one insert in a BATCH transaction',
  target: () => 1.5,
  tables: (name) => [
    `create table item (id ${KEY[name]}, sku varchar(20), name varchar(60), category int, stock int,
      weight double precision)`,
  ],
  writes: {
    // TRUNCATE would make the servers plan each prepared statement again, inside the timed part.
    undo: (name) => ['delete from item', ...(name === 'postgresql' ? ['vacuum (truncate off) item'] : [])],
    query: 'select sku, name, category, stock, weight from item order by id',
  },
  baseline: withTunedDriver((driver) => {
    const [begin, add, commit] = [driver.write('begin'), driver.write(chunkSql()), driver.write('commit')];
    return async () => {
      await begin([]);
      for (const chunk of CHUNKS) await add(chunkValues(chunk));
      await commit([]);
    };
  }),
  contenders: {
    tybatis: withTybatis(insertXml(), (db) => () => addAll(db, ITEMS)),
    'insert with generated keys': withKeys,
    'awaited calls, no library': awaitedCalls,
  },
} satisfies Workload;

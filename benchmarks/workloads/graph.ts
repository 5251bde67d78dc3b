import { withTunedDriver } from '../drivers/tuned-driver.js';
import { withTybatis } from '../drivers/tybatis.js';
import { analyze, type DatabaseName } from '../harness/database.js';
import type { Workload } from '../harness/workload.js';

const LINES = 25;

/** The statements that make the tables `purchase` and `line`, with 25 lines for each purchase. */
export function purchaseTables(name: DatabaseName, count: number): string[] {
  const purchases = Array.from({ length: count }, (_, i) => `(${i + 1}, 'Customer ${i}', '${i % 3 ? 'paid' : 'new'}')`);
  const lines = Array.from(
    { length: count * LINES },
    (_, i) => `(${i + 1}, ${Math.floor(i / LINES) + 1}, 'SKU-${i % 997}', ${(i % 9) + 1}, ${(i % 400) / 8})`,
  );
  return [
    'create table purchase (id int primary key, customer varchar(60), status varchar(10))',
    'create table line (id int primary key, purchase_id int, sku varchar(20), quantity int, amount double precision)',
    `insert into purchase values ${purchases.join(', ')}`,
    `insert into line values ${lines.join(', ')}`,
    'create index line_purchase on line (purchase_id, id)',
    ...analyze(name, 'purchase'),
    ...analyze(name, 'line'),
  ];
}

export const graphSql = (where = ''): string => `select p.id, p.customer, p.status, l.id as line_id, l.sku, l.quantity,
  l.amount from purchase p join line l on l.purchase_id = p.id ${where} order by l.purchase_id, l.id`;

export const PURCHASE_MAP = `<resultMap id="purchase" type="com.example.Purchase">
  <id property="id" column="id"/>
  <result property="customer" column="customer"/>
  <result property="status" column="status"/>
  <collection property="lines" ofType="com.example.Line">
    <id property="id" column="line_id"/>
    <result property="sku" column="sku"/>
    <result property="quantity" column="quantity"/>
    <result property="amount" column="amount"/>
  </collection>
</resultMap>`;

export interface Purchase {
  readonly id: unknown;
  readonly customer: unknown;
  readonly status: unknown;
  readonly lines: object[];
}

/** The rows are in order, so hand-written code needs no map of the parents. */
export function toPurchases(rows: unknown[][]): Purchase[] {
  const purchases: Purchase[] = [];
  let last: Purchase | undefined;
  for (const row of rows) {
    if (!last || last.id !== row[0])
      purchases.push((last = { id: row[0], customer: row[1], status: row[2], lines: [] }));
    last.lines.push({ id: row[3], sku: row[4], quantity: row[5], amount: row[6] });
  }
  return purchases;
}

/** The cost of nested mapping. */
export const graph: Workload = {
  name: 'graph',
  description: '5,000 joined rows into 200 parents',
  target: () => 1.2,
  turnRuns: 4,
  tables: (name) => purchaseTables(name, 200),
  baseline: withTunedDriver((driver) => {
    const all = driver.all(graphSql(), toPurchases);
    return () => all([]);
  }),
  contenders: {
    tybatis: withTybatis(
      `${PURCHASE_MAP}<select id="graph" resultMap="purchase">${graphSql()}</select>`,
      (db) => () => db.selectList('bench.graph'),
    ),
  },
};

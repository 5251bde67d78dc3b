import { withTunedDriver } from '../drivers/tuned-driver.js';
import { withTybatis } from '../drivers/tybatis.js';
import type { Workload } from '../harness/workload.js';
import { COLUMNS, PRODUCT_MAP, productTable, toProduct } from './products.js';

const SQL = `select ${COLUMNS} from product order by id`;

/** The cost of mapping rows. */
export const scan: Workload = {
  name: 'scan',
  description: '10,000 rows of 10 columns',
  target: () => 1.1,
  turnRuns: 4,
  tables: (name) => productTable(name, 10_000),
  baseline: withTunedDriver((driver, name) => {
    const all = driver.all(SQL, (rows) => rows.map(toProduct[name]));
    return () => all([]);
  }),
  contenders: {
    tybatis: withTybatis(
      `${PRODUCT_MAP}<select id="scan" resultMap="product">${SQL}</select>`,
      (db) => () => db.selectList('bench.scan'),
    ),
  },
};

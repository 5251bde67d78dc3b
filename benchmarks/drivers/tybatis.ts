import { SqlSessionFactoryBuilder, type SqlSessionFactory } from 'tybatis';
import type { Database, Tables } from '../harness/database.js';
import type { Entrant, Runner } from '../harness/workload.js';

const TABLES = `<mapper namespace="tables">
  <update id="exec">\${sql}</update>
  <select id="rows" resultType="Row">\${sql}</select>
</mapper>`;

/** The tables as tybatis sees them. */
export function tablesOf(db: SqlSessionFactory): Tables {
  return { exec: (sql) => db.update('tables.exec', { sql }), rows: (sql) => db.selectList('tables.rows', { sql }) };
}

/** The bare drivers use no TLS unless they are told to, where tybatis takes it if the server has it. */
const NO_TLS = { sqlite: {}, postgresql: { 'driver.sslmode': 'disable' }, mysql: { 'driver.sslMode': 'disabled' } };

/** tybatis with its default settings, and the statements in the namespace `bench`. */
export async function openTybatis({ name, url, seed }: Database, statements: string): Promise<SqlSessionFactory> {
  const mappers = [{ xml: `<mapper namespace="bench">${statements}</mapper>` }, { xml: TABLES }];
  const db = await new SqlSessionFactoryBuilder().build({ dataSource: { url, ...NO_TLS[name] }, mappers });
  for (const statement of seed) await tablesOf(db).exec(statement);
  return db;
}

/** Enters tybatis. */
export function withTybatis(statements: string, prepare: (db: SqlSessionFactory) => Runner['run']): Entrant {
  return async (database) => {
    const db = await openTybatis(database, statements);
    return { run: prepare(db), tables: tablesOf(db), close: () => db.close() };
  };
}

import { createDataSource } from '@tybatis/datasource';
import type { BoundSql } from '@tybatis/mapping';
import type { TestDatabase } from '../../../../integration-tests/support/databases.js';
import { openDatabase } from '../../src/database/open-database.js';

/** Each `?` of the text is a `#{}`, whose value is a string unless one is given. */
export function bound(sql: string, ...values: unknown[]): BoundSql {
  const placeholders = [...sql.matchAll(/(?<!\?)\?(?!\?)/g)].map(({ index }) => index);
  return {
    sql,
    placeholders,
    parameterMappings: placeholders.map((_, at) => ({ property: `p${at}` })),
    values: placeholders.map((_, at) => (at < values.length ? values[at] : 'x')),
  };
}

/** Runs a script before the suite, and opens its database. */
export function opened(server: TestDatabase, script: () => string) {
  const state = {} as { source: ReturnType<typeof createDataSource>; database: ReturnType<typeof openDatabase> };
  before(async () => {
    await server.exec(script());
    // MariaDB's default, under which a column may stand beside an aggregate.
    const lenient = server.isMysql ? "?sessionVariables=sql_mode='STRICT_TRANS_TABLES'" : '';
    state.source = createDataSource({ url: server.url + lenient });
    state.database = openDatabase(state.source);
  });
  after(() => state.source?.close());
  return state;
}

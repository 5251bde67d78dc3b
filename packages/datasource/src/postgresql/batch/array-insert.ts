import { scanSql } from '@tybatis/parsing';
import type { SqlCommand } from '../../connection.js';
import type { InsertRewrite } from '../../statements/insert-rewrite.js';
import { OID } from '../protocol/oid.js';
import type { Typing } from '../statements/statement.js';

// An INSERT of one row can take any number of rows as one array for each placeholder. The server runs that faster than
// a long VALUES, whose every row it has to set up by itself.

/** The server selects at most 1,664 columns. */
const MOST_COLUMNS = 1600;

const commands = new WeakMap<InsertRewrite, SqlCommand | null>();
const typings = new WeakMap<Typing, Typing>();

/** The form that takes arrays; `undefined` where the row has a DEFAULT, or a placeholder inside an expression. */
export function arrayCommand(rewrite: InsertRewrite): SqlCommand | undefined {
  let command = commands.get(rewrite);
  if (command === undefined) {
    const { width, shape } = rewrite;
    const kinds = shape.rows![0]!.map(({ kind }) => kind);
    const whole = kinds.filter((kind) => kind === 'placeholder').length === width;
    const fits = whole && width > 0 && width <= MOST_COLUMNS && !kinds.includes('default');
    const { keys, prepare } = rewrite.command;
    commands.set(rewrite, (command = fits ? { sql: selectFromArrays(rewrite), keys, prepare } : null));
  }
  return command ?? undefined;
}

/**
 * Declares arrays of the types that the server has chosen for one row, so each value is read and cast as it would be
 * there. `undefined` for bytes, which an array would double, and for a type that is not built in. Named statements are
 * found by its identity.
 */
export function arrayTyping(row: Typing): Typing | undefined {
  if (row.targets.some(({ base, arrayType }) => arrayType === undefined || base === OID.BYTEA)) return undefined;
  let typing = typings.get(row);
  if (!typing) typings.set(row, (typing = { ...row, types: row.targets.map(({ arrayType }) => arrayType!) }));
  return typing;
}

function selectFromArrays({ command: { sql }, row }: InsertRewrite): string {
  const columns: string[] = [];
  let items = '';
  let copied = row.start + 1;
  for (const { kind, start } of scanSql(sql, 'postgresql')) {
    if (kind !== 'placeholder') continue;
    const name = `"value ${columns.length + 1}"`;
    columns.push(`pg_catalog.unnest(?) as ${name}`);
    items += sql.slice(copied, start) + name;
    copied = start + 1;
  }
  items += sql.slice(copied, row.end - 1);
  return `${sql.slice(0, row.keyword)} select ${items} from (select ${columns.join(', ')}) as batch${sql.slice(row.end)}`;
}

import { scanSql } from '@tybatis/parsing';
import { databaseError } from '../driver/errors.js';
import { LruCache } from '../statements/lru-cache.js';
import type { Handle, MysqlChannel, OnPart, Reply } from './mysql-channel.js';
import type { Layout } from './mysql-columns.js';
import type { MysqlError } from './mysql-errors.js';
import { admit, typesOf, type ValueTypes, variantKey } from './mysql-value-types.js';

/** What a statement may do to a transaction. `other` is such as CALL, which may do anything. */
export type Effect = 'read' | 'write' | 'commit' | 'lock' | 'other';

/** One statement on one connection. */
export interface Statement {
  readonly sql: string;
  /** What it is kept under: its text, unless a statement for other types of values is kept under that. */
  readonly key: string;
  /** `undefined` on a server where one run's values do not affect the next. */
  readonly types: ValueTypes | undefined;
  /** `undefined` where the server cannot prepare it, so that it is sent as text. */
  readonly handle: Handle | undefined;
  readonly effect: Effect;
  /** It leaves something behind that the next borrower must not inherit: table locks, a database, an isolation level. */
  readonly taints: boolean;
  /** Its success proves that no KILL cut it short. A killed `SELECT SLEEP(9)` or `DO SLEEP(9)` succeeds. */
  readonly failsWhenKilled: boolean;
  layout: Layout | undefined;
  /** How many rows it gave the last time. */
  rowCount: number;
  /** Whether the driver keeps a statement of its own for the text. */
  preparedTwice: boolean;
}

const VERBS: [Effect, string][] = [
  ['read', 'SELECT WITH ( SHOW VALUES TABLE'],
  ['write', 'INSERT REPLACE UPDATE DELETE'],
  ['commit', 'CREATE ALTER DROP TRUNCATE RENAME GRANT REVOKE ANALYZE OPTIMIZE REPAIR CHECK FLUSH'],
  ['lock', 'LOCK'],
];
const EFFECTS = new Map(VERBS.flatMap(([effect, verbs]) => verbs.split(' ').map((verb) => [verb, effect] as const)));
const TRANSACTION_SETTING = /^(@@)?(TRANSACTION$|(TRANSACTION|TX)_(ISOLATION|READ_ONLY)$)/;
/** The same where it is quoted, or stands in a compound statement or an EXECUTE IMMEDIATE. */
const HIDDEN_TRANSACTION_SETTING =
  /\b(?:(?:set|session|local)\s+transaction|(?:transaction|tx)_(?:isolation|read_only))\b/i;
/** These report a KILL in a row of their result, or evaluate an expression that swallows it. */
const SURVIVES_KILL = new Set([
  'DO',
  'SET',
  'EXECUTE',
  'EXPLAIN',
  'ANALYZE',
  'OPTIMIZE',
  'REPAIR',
  'CHECK',
  'CHECKSUM',
]);
const CANNOT_PREPARE = 1295;
const TOO_MANY_STATEMENTS = 1461;
/** The server keeps a parse tree many times the size of the text, so few long statements are kept. */
const LONG_SQL = 32_768;
/** From this many rows on, the driver's own `Date`s pay for a second prepared statement. */
const MANY_ROWS = 20;
/** Parts cost an event for each row. Below this many rows, that is more than they spare the garbage collector. */
const ROWS_WORTH_PARTS = 8192;
const MOST_LONG_STATEMENTS = 4;

/** The prepared statements of one connection. */
export class MysqlStatements {
  readonly #channel: MysqlChannel;
  readonly #short: LruCache<string, Statement>;
  readonly #long: LruCache<string, Statement>;
  readonly #keepsTypes: boolean;

  constructor(channel: MysqlChannel, capacity: number, keepsTypes: boolean) {
    const close = (statement: Statement): void => this.#close(statement);
    this.#channel = channel;
    this.#short = new LruCache(capacity, close);
    this.#long = new LruCache(Math.min(capacity, MOST_LONG_STATEMENTS), close);
    this.#keepsTypes = keepsTypes;
  }

  /** A kept statement that can run these values. */
  cached(sql: string, bound: readonly unknown[]): Statement | undefined {
    const cache = this.#cacheFor(sql);
    const statement = cache.get(sql);
    return !statement?.types || admit(statement.types, bound) ? statement : cache.get(variantKey(sql, bound));
  }

  /** Unless it is to be kept, the caller closes it. */
  async prepare(sql: string, bound: readonly unknown[], keep: boolean): Promise<Statement> {
    const cache = this.#cacheFor(sql);
    const key = keep && cache.get(sql) ? variantKey(sql, bound) : sql;
    const statement = {
      sql,
      key,
      types: this.#keepsTypes ? typesOf(bound) : undefined,
      handle: await this.#handleFor(sql, bound.length),
      ...classify(sql),
      layout: undefined,
      rowCount: 0,
      preparedTwice: false,
    };
    if (keep) cache.set(key, statement);
    return statement;
  }

  /** Only a read gives parts, since a procedure has several results. */
  run(statement: Statement, values: unknown[], onPart?: OnPart): Promise<Reply> {
    checkCount(statement, values);
    const { sql, key, handle, effect, layout, rowCount } = statement;
    if (!handle) return this.#channel.query(sql);
    if (effect !== 'read') return this.#channel.execute(handle, values);
    const taker = layout && rowCount < ROWS_WORTH_PARTS ? undefined : onPart;
    // The driver keeps one statement for each text.
    const forDates = rowCount >= MANY_ROWS && layout!.driverDates && key === sql;
    return forDates ? this.#runForDates(statement, values, taker) : this.#channel.execute(handle, values, taker);
  }

  /** Closes a statement, kept or not. */
  drop(statement: Statement): void {
    const cache = this.#cacheFor(statement.sql);
    if (cache.get(statement.key) === statement) cache.delete(statement.key);
    this.#close(statement);
  }

  clear(): void {
    this.#short.evictAll();
    this.#long.evictAll();
  }

  async #runForDates(statement: Statement, values: unknown[], onPart?: OnPart): Promise<Reply> {
    statement.preparedTwice = true;
    try {
      return await this.#channel.executeForDates(statement.sql, values, onPart);
    } catch (error) {
      if ((error as MysqlError).errno !== TOO_MANY_STATEMENTS) throw error;
      return this.#channel.execute(statement.handle!, values, onPart);
    }
  }

  async #handleFor(sql: string, valueCount: number): Promise<Handle | undefined> {
    try {
      return await this.#channel.prepare(sql);
    } catch (error) {
      const { errno } = error as MysqlError;
      if (errno !== CANNOT_PREPARE && errno !== TOO_MANY_STATEMENTS) throw error;
      // The limit is the whole server's, so this connection gives up its share.
      if (errno === TOO_MANY_STATEMENTS && this.#short.size + this.#long.size > 0) {
        this.clear();
        return this.#handleFor(sql, valueCount);
      }
      if (valueCount > 0) throw error;
      return undefined;
    }
  }

  #cacheFor(sql: string): LruCache<string, Statement> {
    return sql.length < LONG_SQL ? this.#short : this.#long;
  }

  #close({ sql, handle, preparedTwice }: Statement): void {
    if (handle) this.#channel.unprepare(handle);
    if (preparedTwice) this.#channel.unprepare(sql);
  }
}

/** With too few values, the server would read whatever follows them in the packet. */
export function checkCount({ sql, handle }: Statement, values: readonly unknown[]): void {
  const wanted = handle?.parameters.length ?? 0;
  if (wanted === values.length) return;
  const reason = `The statement has ${wanted} placeholders and ${values.length} values. Look for a #{} inside quotes or a comment.`;
  throw databaseError('SQL_ERROR', reason, { sql });
}

function classify(sql: string): Pick<Statement, 'effect' | 'taints' | 'failsWhenKilled'> {
  let verb = '';
  let setsTransaction = false;
  for (const { kind, text } of scanSql(sql, 'mysql')) {
    if (kind !== 'word' && text !== '(') continue;
    verb ||= text.toUpperCase();
    if (verb !== 'SET') break;
    setsTransaction ||= TRANSACTION_SETTING.test(text.toUpperCase());
  }
  const effect = EFFECTS.get(verb) ?? 'other';
  return {
    effect,
    taints:
      verb === 'USE' ||
      verb === 'LOCK' ||
      setsTransaction ||
      (effect === 'other' && HIDDEN_TRANSACTION_SETTING.test(sql)),
    failsWhenKilled: effect !== 'read' && !SURVIVES_KILL.has(verb),
  };
}

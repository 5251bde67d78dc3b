import { DatabaseError, type PersistenceError } from '@tybatis/errors';
import type { SqlCommand, UpdateResult } from '../connection.js';
import { type ChunkLimits, type InsertRewrite, insertRewriteOf, splitResult } from '../statements/insert-rewrite.js';
import type { ValueTable } from '../value-table.js';
import { cellText } from '../values/columns.js';
import { MOST_VALUES, type MysqlCommand } from './mysql-binding.js';
import { statementError, unlessRefused, wasKilled } from './mysql-errors.js';
import { givenValues } from './mysql-key-plan.js';
import type { MysqlRunner, Sender } from './mysql-runner.js';
import type { MysqlTables } from './mysql-tables.js';

type Values = readonly unknown[];
type Update = (command: MysqlCommand, values: Values) => Promise<UpdateResult>;

/** Which neighbours may share a statement. */
interface Plan {
  readonly rewrite: InsertRewrite;
  readonly limits: ChunkLimits;
  /** Where the value for the AUTO_INCREMENT column is, if it is bound. */
  readonly id: number | undefined;
  /** The values for NOT NULL columns, where the session's mode lets a statement of many rows turn NULL into a default. */
  readonly required: readonly number[];
  readonly intoNumbers: readonly boolean[];
  /** Whether the server generates an id for this row. */
  readonly generates: (values: Values) => boolean;
}

interface Settings {
  readonly version: number;
  readonly strict: boolean;
  readonly zeroGenerates: boolean;
  readonly maxBytes: number;
}

/** Fewer lists save no round trip. */
const FEWEST_LISTS = 4;
/** A larger statement is no faster, and holds more memory on both sides. */
const MOST_BYTES = 8 << 20;
const PACKET_HEADROOM = 512;
/** How far ahead rows are compared. No chunk is larger. */
const LARGEST_CHUNK = 1000;
/** After a statement of many rows, LAST_INSERT_ID() is that of the first. A later statement expects the last. */
const ADVANCE_LAST_ID = { sql: 'SELECT LAST_INSERT_ID(LAST_INSERT_ID() + ? * @@auto_increment_increment)' };
const NUMERIC = /^((tiny|small|medium|big)?int|decimal|double)\b/;
/** A row is to blame for these. After any other, nothing is sent again. */
const ROW_FAILURE = /_VIOLATION$|^(SQL_ERROR|UNBINDABLE_VALUE|INVALID_DATE)$/;

/** Runs the batches of one connection. */
export class MysqlBatches {
  readonly #runner: MysqlRunner;
  readonly #tables: MysqlTables;
  #settings: Settings | undefined;

  constructor(runner: MysqlRunner, tables: MysqlTables) {
    this.#runner = runner;
    this.#tables = tables;
  }

  async run(command: SqlCommand, table: ValueTable, sender: Sender, update: Update): Promise<UpdateResult[]> {
    const plan = table.length >= FEWEST_LISTS ? await this.#plan(command, sender) : undefined;
    const results: UpdateResult[] = [];
    let lastIdOffset = 0;
    // After a chunk has failed, and been undone, its rows go in smaller ones until one row fails alone.
    let suspects = { end: 0, most: Infinity };
    while (results.length < table.length) {
      const start = results.length;
      const most = start < suspects.end ? suspects.most : Infinity;
      const rows = plan ? chunkSize(plan, table, start, most) : 1;
      let result: UpdateResult;
      try {
        result = await (rows === 1
          ? update(command, table.rows(start))
          : update({ ...plan!.rewrite.commandFor(rows), intoNumbers: plan!.intoNumbers }, table.rows(start, rows)));
      } catch (error) {
        const failure = statementError(error);
        if (rows === 1) throw Object.assign(failure, { batchIndex: start });
        const byRow = ROW_FAILURE.test(failure.code) && !wasKilled(failure);
        if (!byRow || this.#runner.transaction.aborted) throw withSql(failure, command.sql);
        suspects = { end: Math.max(suspects.end, start + rows), most: rows - 1 };
        continue;
      }
      results.push(...splitResult(result, rows));
      if (plan?.generates(table.rows(start))) lastIdOffset = rows - 1;
    }
    // No limit holds for this, since the writes are complete.
    if (lastIdOffset > 0) await this.#runner.run(ADVANCE_LAST_ID, [lastIdOffset], () => undefined);
    return results;
  }

  async #plan(command: SqlCommand, sender: Sender): Promise<Plan | undefined> {
    const rewrite = insertRewriteOf(command, 'mysql');
    if (!rewrite) return undefined;
    const { shape } = rewrite;
    this.#tables.expire();
    if (!(await this.#tables.isPlain(sender, shape))) return undefined;
    const columns = await this.#tables.columns(sender, shape.table);
    const settings = await this.#readSettings(sender);
    if (!columns?.length || !settings) return undefined;

    let id: number | undefined;
    const required: number[] = [];
    const intoNumbers = new Array<boolean>(rewrite.width).fill(false);
    for (const column of columns) {
      const value = givenValues(shape, columns, column)![0]!;
      if (value.kind === 'placeholder') intoNumbers[value.index] = NUMERIC.test(column.type);
      if (!column.automatic && (settings.strict || column.nullable)) continue;
      // An expression may be NULL in some rows, and nobody can tell in which.
      if (value.kind === 'expression' || value.kind === (column.automatic ? 'number' : 'null')) return undefined;
      if (value.kind !== 'placeholder') continue;
      if (column.automatic) id = value.index;
      else required.push(value.index);
    }
    const counted = columns.some(({ automatic }) => automatic);
    const generates = (values: Values): boolean => {
      const source = id === undefined ? 'server' : idSource(values[id]);
      return counted && (source === 'server' || (source === 'zero' && settings.zeroGenerates));
    };
    return {
      rewrite,
      generates,
      limits: { maxParameters: MOST_VALUES, maxBytes: settings.maxBytes },
      id,
      required,
      intoNumbers,
    };
  }

  async #readSettings({ run }: Sender): Promise<Settings | undefined> {
    const version = this.#runner.sessionVersion;
    if (this.#settings?.version === version) return this.#settings;
    const sql = 'SELECT @@sql_mode, @@max_allowed_packet';
    const [mode, packet] = (await run({ sql }, []).catch(unlessRefused))?.rows[0]?.map(cellText) ?? [];
    if (mode === undefined) return undefined;
    const maxBytes = Math.min(Number(packet) - PACKET_HEADROOM, MOST_BYTES);
    const zeroGenerates = !mode.includes('NO_AUTO_VALUE_ON_ZERO');
    return (this.#settings = { version, zeroGenerates, strict: /\bSTRICT_(TRANS|ALL)_TABLES\b/.test(mode), maxBytes });
  }
}

/** Rows that bring their own id share no statement with rows that get one, since the server would count differently. */
function chunkSize({ rewrite, limits, id, required }: Plan, table: ValueTable, start: number, most: number): number {
  const source = id === undefined ? 'server' : idSource(table.cell(start, id));
  if (source === 'unknown') return 1;
  const fits = (row: number): boolean =>
    (id === undefined || idSource(table.cell(row, id)) === source) &&
    required.every((column) => table.cell(row, column) != null);
  const end = Math.min(table.length, start + most, start + LARGEST_CHUNK);
  let alike = id === undefined && required.length === 0 ? end : start;
  while (alike < end && fits(alike)) alike++;
  return rewrite.chunkSize(table, start, alike, limits);
}

/** A 0 is told apart, because the session's mode decides whether it stands for itself. */
function idSource(value: unknown): 'server' | 'zero' | 'own' | 'unknown' {
  if (value === null || value === undefined) return 'server';
  const text = typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint' ? String(value) : '';
  return text === '0' ? 'zero' : /^-?[1-9]\d*$/.test(text) ? 'own' : 'unknown';
}

/** The caller knows the statement as it wrote it, with one row. */
function withSql(error: PersistenceError, sql: string): PersistenceError {
  if (!(error instanceof DatabaseError)) return error;
  return new DatabaseError(error.code, error.reason, { cause: error.cause, sqlState: error.sqlState, sql });
}

import { isDeepStrictEqual } from 'node:util';
import type { Column, Row } from '../../column.js';
import type { SqlCommand, UpdateResult } from '../../connection.js';
import { splitResult, type InsertRewrite } from '../../statements/insert-rewrite.js';
import type { ValueTable } from '../../value-table.js';
import type { Database } from '../database.js';
import { StaleStatement } from '../errors.js';
import type { KeyPlan } from '../keys/key-planner.js';
import { keyIsGone, resultWithKeys } from '../keys/update-with-keys.js';
import { negotiateTyping } from '../parameters/choose-typing.js';
import { passes } from '../parameters/type-checks.js';
import type { PgError, WireValue } from '../protocol/exchange.js';
import type { Wire } from '../protocol/wire.js';
import { rowCount } from '../results/row-count.js';
import type { StatementRunner } from '../statements/statement-runner.js';
import { MOST_PARAMETERS, type Statement, type Typing } from '../statements/statement.js';
import { arrayCommand, arrayTyping } from './array-insert.js';
import { encodeColumns, encodeRows, type Rows } from './encode-rows.js';
import { BatchFailure, Pipeline } from './pipeline.js';
import { repeatTyping } from './repeat-typing.js';

/** A command as it is sent: with RETURNING where it asks for keys. */
interface Form {
  readonly command: SqlCommand;
  readonly plan: KeyPlan | undefined;
  readonly statement: Statement;
}

/** How many typings a batch keeps beyond those that its statement does. */
const MOST_TYPINGS = 256;
/** Far below the 1 GB that the server takes in one message. */
const CHUNK_LIMITS = { maxParameters: MOST_PARAMETERS, maxBytes: 2 ** 26 };

/** One pass over the lists of a batch. */
export class Batch {
  readonly #wire: Wire;
  readonly #database: Database;
  readonly #runner: StatementRunner;
  readonly #pipeline: Pipeline;
  readonly #table: ValueTable;
  readonly #results: UpdateResult[] = [];
  readonly #typings: Typing[] = [];
  /** The typings that the server has given during this batch, whose lock keeps the table as it is. */
  readonly #confirmed = new Set<Typing>();

  constructor(wire: Wire, database: Database, runner: StatementRunner, table: ValueTable) {
    this.#wire = wire;
    this.#database = database;
    this.#runner = runner;
    this.#pipeline = new Pipeline(wire, database, runner.named);
    this.#table = table;
  }

  /** Runs each list, in chunks of many rows if there is a `rewrite`, and then the command `last`. */
  async run(command: SqlCommand, rewrite?: InsertRewrite, last?: string): Promise<UpdateResult[]> {
    const table = this.#table;
    const single = await this.#formOf(command);
    try {
      for (let at = 0; at < table.length;) {
        const end = at + (rewrite?.chunkSize(table, at, table.length, CHUNK_LIMITS) ?? 1);
        if (end - at > 1 && (await this.#addChunk(single, rewrite!, at, end))) at = end;
        do {
          if (at < end && !this.#addKnown(single, at++)) await this.#runAlone(single, at - 1);
          if (this.#pipeline.full) await this.#pipeline.flush();
        } while (at < end);
      }
      await this.#pipeline.flush(last);
      return this.#results;
    } catch (thrown) {
      const error = (thrown instanceof BatchFailure ? thrown.cause : thrown) as PgError;
      if (!single.plan || !keyIsGone(single.plan, error)) throw thrown;
      this.#database.statements.epoch++;
      throw new StaleStatement(error);
    }
  }

  async #formOf(command: SqlCommand): Promise<Form> {
    const { keys, statements } = this.#database;
    const plan = command.keys && (keys.known(command) ?? (await keys.plan(this.#wire, command)));
    return { command, plan, statement: statements.get(plan?.command ?? command) };
  }

  /** Queues a list, unless the server has yet to accept values of its kinds. */
  #addKnown(form: Form, index: number): boolean {
    const { statement, command } = form;
    if (!statement.nameable && statement.verb !== 'call') return false;
    const list = this.#table.rows(index);
    let typing: Typing | undefined;
    try {
      typing =
        statement.typingFor(list, command.jdbcTypes, this.#database.statements.epoch) ??
        statement.firstFitting(this.#typings, list, command.jdbcTypes);
    } catch (error) {
      throw new BatchFailure(error, index);
    }
    if (!typing) return false;
    const values = encodeRows(this.#rows(form, typing, index, index + 1));
    this.#pipeline.add({
      statement,
      typing,
      values,
      nameable: this.#mayName(form) && this.#allPass(typing, values),
      index,
      done: (tag, rows, columns) => this.#results.push(this.#resultOf(form, tag, rows, columns)),
    });
    return true;
  }

  async #runAlone(form: Form, index: number): Promise<void> {
    await this.#pipeline.flush();
    try {
      const { exchange, columns, typing } = await this.#runner.run(
        form.plan?.command ?? form.command,
        this.#table.rows(index),
      );
      if (this.#typings.push(typing) > MOST_TYPINGS) this.#typings.shift();
      this.#results.push(this.#resultOf(form, exchange.tag, exchange.rows, columns));
    } catch (error) {
      throw new BatchFailure(error, index);
    }
  }

  /** Queues many rows from `start` on as one statement, if one typing of a single row serves them all. */
  async #addChunk(single: Form, rewrite: InsertRewrite, start: number, end: number): Promise<boolean> {
    const widest = single.statement.widest(this.#table, start, end, single.command.jdbcTypes);
    const inArrays = arrayCommand(rewrite);
    // The types of arrays are declared, so they must be those of the columns as they are now.
    const typing = widest && (await this.#acceptedTyping(single, widest, inArrays !== undefined));
    if (!typing) return false;
    const arrays = inArrays && arrayTyping(typing);
    const form = await this.#formOf(arrays ? inArrays : rewrite.commandFor(end - start));
    const rows = this.#rows(single, typing, start, end);
    const values = arrays ? encodeColumns(rows) : encodeRows(rows);
    this.#pipeline.add({
      statement: form.statement,
      typing: arrays ?? repeatTyping(typing, end - start),
      values,
      nameable: this.#mayName(single) && (arrays !== undefined || this.#allPass(typing, values)),
      index: undefined,
      done: (tag, returned, columns) =>
        this.#results.push(...splitResult(this.#resultOf(form, tag, returned, columns, end - start), end - start)),
    });
    return true;
  }

  /** `undefined` where the server refuses such values. A `current` one is not taken from an earlier batch on trust. */
  async #acceptedTyping(form: Form, values: readonly unknown[], current: boolean): Promise<Typing | undefined> {
    const { statement, command } = form;
    const { statements, types } = this.#database;
    const known = statement.typingFor(values, command.jdbcTypes, statements.epoch);
    if (known?.checks && (!current || this.#confirmed.has(known))) return known;
    const kinds = known?.kinds ?? statement.kindsFor(values, command.jdbcTypes);
    let typing = await negotiateTyping(this.#wire, types, statement, kinds);
    if (!typing.checks) return undefined;
    if (known?.checks && isDeepStrictEqual([known.types, known.targets], [typing.types, typing.targets])) {
      typing = known;
    } else {
      if (known) statement.forget(known);
      typing.uses++;
      statement.remember(typing);
    }
    this.#confirmed.add(typing);
    return typing;
  }

  #rows({ command }: Form, typing: Typing, start: number, end: number): Rows {
    const { timeZone } = this.#database.options;
    return { table: this.#table, start, end, typing, timeZone, jdbcTypes: command.jdbcTypes };
  }

  #mayName({ command, statement }: Form): boolean {
    const { options } = this.#database;
    const threshold = this.#wire.pooled ? options.pooledPrepareThreshold : options.prepareThreshold;
    return statement.nameable && command.prepare !== false && threshold < Infinity;
  }

  #allPass({ checks }: Typing, values: readonly WireValue[]): boolean {
    if (!checks) return false;
    for (let at = 0; at < values.length; at += this.#table.width) if (!passes(checks, values, at)) return false;
    return true;
  }

  #resultOf(
    { command, plan }: Form,
    tag: string,
    rows: readonly Row[],
    columns: readonly Column[],
    expected?: number,
  ): UpdateResult {
    const count = rowCount({ tag, rows });
    return plan
      ? resultWithKeys(plan, command, this.#database.options.timeZone, count, rows, columns, expected)
      : { count };
  }
}

import type { Column, Row } from '../../column.js';
import type { SqlCommand, UpdateResult } from '../../connection.js';
import { createColumn } from '../../values/columns.js';
import type { TimeZone } from '../../values/time-zone.js';
import type { Database } from '../database.js';
import { StaleStatement } from '../errors.js';
import type { PgError } from '../protocol/exchange.js';
import type { Wire } from '../protocol/wire.js';
import { rowCount } from '../results/row-count.js';
import type { Outcome, StatementRunner } from '../statements/statement-runner.js';
import { findName } from './key-columns.js';
import type { KeyPlan } from './key-planner.js';

const UNDEFINED_COLUMN = '42703';

/** Runs a write whose command asks for keys. */
export async function updateWithKeys(
  wire: Wire,
  runner: StatementRunner,
  { keys: planner, statements, options }: Database,
  command: SqlCommand,
  values: readonly unknown[],
): Promise<UpdateResult> {
  let plan = planner.known(command) ?? (await planner.plan(wire, command));
  let outcome: Outcome;
  try {
    outcome = await runner.run(plan.command, values);
  } catch (thrown) {
    const error = thrown as PgError;
    if (!keyIsGone(plan, error)) throw error;
    statements.epoch++;
    if (wire.status !== 'I') throw new StaleStatement(error);
    plan = await planner.plan(wire, command);
    outcome = await runner.run(plan.command, values);
  }
  const { columns, exchange } = outcome;
  return resultWithKeys(plan, command, options.timeZone, rowCount(exchange), exchange.rows, columns);
}

/** Whether the table has lost a column that the plan took from the catalogue. */
export function keyIsGone({ fromCatalog }: KeyPlan, error: PgError): boolean {
  return error.code === UNDEFINED_COLUMN && fromCatalog.some((name) => error.message.includes(`"${name}"`));
}

/** Picks the keys from the rows that one run has returned, if they are as many as `expected`. */
export function resultWithKeys(
  plan: KeyPlan,
  command: SqlCommand,
  zone: TimeZone,
  count: number,
  returned: readonly Row[],
  columns: readonly Column[],
  expected = plan.rows,
): UpdateResult {
  // Once a conflict or a trigger has skipped a row, nothing tells which.
  if (returned.length !== expected) return { count };
  if (plan.layout?.of !== columns) plan.layout = layoutOf(plan, command.keys!, columns, zone);
  const { indexes, columns: keyColumns } = plan.layout;
  if (indexes.every((index) => index < 0)) return { count };
  const rows = returned.map((row) => indexes.map((index) => row[index] ?? null));
  return { count, keys: { columns: keyColumns, rows } };
}

/** A RETURNING of the statement's own comes first: by name, or by position where it has just one column for each key. */
function layoutOf(
  { added }: KeyPlan,
  { columns: named, hints }: NonNullable<SqlCommand['keys']>,
  result: readonly Column[],
  zone: TimeZone,
): NonNullable<KeyPlan['layout']> {
  const own = result.slice(0, result.length - added.length).map(({ label }) => label);
  const indexes = hints.map((hint, at) => {
    const byName = findName(own, named[at] ?? hint);
    if (byName >= 0) return byName;
    if (named.length === 0 && own.length === hints.length) return at;
    return added[at] === undefined ? -1 : own.length + at;
  });
  const columns = indexes.map((index, at) => result[index] ?? createColumn({ label: hints[at]!, type: 'other' }, zone));
  return { of: result, indexes, columns };
}

import { deepCopy } from '@tybatis/cache';
import { ValueTable } from '@tybatis/datasource';
import type { MappedStatement } from '@tybatis/mapping';
import type { BoundCall } from '../statements/statement-call.js';
import type { CallOptions } from './call-options.js';
import type { Shortcut } from './shortcuts.js';

/** Neighbouring calls of a BATCH session with the same statement, SQL and limits. */
export class BatchGroup {
  readonly statement: MappedStatement;
  readonly sql: string;
  readonly first: BoundCall;
  readonly parameters: unknown[] = [];
  /** With a shortcut nothing looks at a call, so only its values are kept, in `table`. */
  readonly shortcut: Shortcut | undefined;
  table: ValueTable | undefined = undefined;
  /** Empty where there is a shortcut. */
  readonly calls: BoundCall[] = [];

  constructor(first: BoundCall, shortcut: Shortcut | undefined) {
    this.statement = first.statement;
    this.sql = first.boundSql.sql;
    this.first = first;
    this.shortcut = shortcut;
  }

  takes(statement: MappedStatement, sql: string, { signal, timeout }: CallOptions): boolean {
    const { options } = this.first;
    return statement === this.statement && sql === this.sql && signal === options.signal && timeout === options.timeout;
  }

  add(call: BoundCall): void {
    if (this.shortcut) return this.addValues(call.parameter, call.values);
    const { values } = call;
    const kept = values.some(isMutable) ? { ...call, values: values.map(snapshot) } : call;
    this.calls.push(kept);
    this.parameters.push(call.parameter);
  }

  /** Only for a group with a shortcut. */
  addValues(parameter: unknown, values: readonly unknown[]): void {
    (this.table ??= new ValueTable(values.length)).add(values, snapshot);
    this.parameters.push(parameter);
  }
}

// The caller may go on to change a date, a buffer or an object that it has passed.
const isMutable = (value: unknown): boolean => typeof value === 'object' && value !== null;

function snapshot(value: unknown): unknown {
  if (!isMutable(value)) return value;
  if (value instanceof Date) return new Date(value.getTime());
  try {
    return deepCopy(value);
  } catch {
    // An instance with private fields reaches the database only inside JSON, so its JSON is all that need be kept.
    return JSON.parse(JSON.stringify(value));
  }
}

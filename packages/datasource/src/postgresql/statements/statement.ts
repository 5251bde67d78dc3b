import { DatabaseError } from '@tybatis/errors';
import { SORT, type ValueTable } from '../../value-table.js';
import { checkValueCount } from '../../values/binding.js';
import { toServerSql, type Placeholder } from '../parameters/placeholders.js';
import type { TypeCheck } from '../parameters/type-checks.js';
import { covers, kindOf, type Kind } from '../parameters/value-kind.js';
import type { PgType } from '../protocol/type-catalog.js';
import type { Described } from '../results/column-cache.js';
import { taintsOf, type Taints } from './session-changes.js';

/** One way to declare a statement's parameters. It serves all values of the same kinds, on every connection. */
export interface Typing {
  readonly kinds: readonly Kind[];
  /** What Parse declares. */
  readonly types: readonly number[];
  /** What each value is written for. */
  readonly targets: readonly PgType[];
  /** How often the server has taken it. */
  uses: number;
  /** Known once the server has said which types it chose. */
  checks: readonly TypeCheck[] | undefined;
}

type JdbcTypes = readonly (string | undefined)[] | undefined;

export const MOST_PARAMETERS = 65_535;
const MOST_TYPINGS = 16;
/** Past this many characters, few statements are kept: each may hold megabytes, here and on the server. */
export const LONG_SQL = 8192;
/** The server promises that the columns of these never change under a name. It does not for FETCH or EXECUTE. */
const PLANNED = new Set(['select', 'insert', 'update', 'delete', 'merge', 'with', 'values', 'table']);

/** What a data source has learned of one SQL text. */
export class Statement {
  readonly text: string;
  readonly placeholders: readonly Placeholder[];
  readonly verb: string;
  readonly nameable: boolean;
  readonly taints: Taints | undefined;
  described: Described | undefined = undefined;
  readonly #strings: Kind;
  #typings: Typing[] = [];
  #epoch = 0;

  constructor(sql: string, strings: Kind) {
    if (sql.includes('\0')) {
      throw new DatabaseError('SQL_ERROR', 'PostgreSQL takes no NUL character in SQL. Remove it.', { sql });
    }
    const { text, placeholders, verb } = toServerSql(sql);
    checkValueCount(placeholders.length, MOST_PARAMETERS, sql);
    this.text = text;
    this.placeholders = placeholders;
    this.verb = verb;
    this.nameable = PLANNED.has(verb);
    this.taints = taintsOf(sql, verb);
    this.#strings = strings;
  }

  /** The typing that the server has taken for such values since the schema last changed, which `epoch` counts. */
  typingFor(values: readonly unknown[], jdbcTypes: JdbcTypes, epoch: number): Typing | undefined {
    if (values.length !== this.placeholders.length) throw this.#miscounted(values.length);
    if (epoch !== this.#epoch) {
      this.#typings = [];
      this.#epoch = epoch;
    }
    return this.firstFitting(this.#typings, values, jdbcTypes);
  }

  firstFitting(typings: readonly Typing[], values: readonly unknown[], jdbcTypes: JdbcTypes): Typing | undefined {
    const { placeholders } = this;
    search: for (const typing of typings) {
      for (let at = 0; at < values.length; at++) {
        const { role } = placeholders[at]!;
        if (!covers(typing.kinds[at]!, kindOf(values[at], role, jdbcTypes?.[at], this.#strings), role)) continue search;
      }
      return typing;
    }
    return undefined;
  }

  /** Kinds that also cover the last typing's where they can, so that scattered nulls do not each need their own. */
  kindsFor(values: readonly unknown[], jdbcTypes: JdbcTypes): Kind[] {
    const last = this.#typings.at(-1)?.kinds;
    return this.placeholders.map(({ role }, at) => {
      const kind = kindOf(values[at], role, jdbcTypes?.[at], this.#strings);
      return last && covers(last[at]!, kind, role) ? last[at]! : kind;
    });
  }

  /** A list of the widest value in each column, whose typing serves all these rows; `undefined` if kinds clash. */
  widest(table: ValueTable, start: number, end: number, jdbcTypes: JdbcTypes): unknown[] | undefined {
    const widest = table.rows(start);
    for (const [at, { role }] of this.placeholders.entries()) {
      if (table.holdsOnly(at, SORT.SMALL_INTEGER) || (role === 'stored' && table.holdsOnly(at, SORT.STRING))) continue;
      let declared = kindOf(widest[at], role, jdbcTypes?.[at], this.#strings);
      for (let row = start + 1; row < end; row++) {
        const value = table.cell(row, at);
        const kind = kindOf(value, role, jdbcTypes?.[at], this.#strings);
        if (covers(declared, kind, role)) continue;
        if (!covers(kind, declared, role)) return undefined;
        declared = kind;
        widest[at] = value;
      }
    }
    return widest;
  }

  remember(typing: Typing): void {
    if (this.#typings.push(typing) > (this.text.length > LONG_SQL ? 2 : MOST_TYPINGS)) this.#typings.shift();
  }

  forget(typing: Typing): void {
    this.#typings = this.#typings.filter((other) => other !== typing);
  }

  #miscounted(count: number): DatabaseError {
    const reason =
      `The statement has ${this.placeholders.length} placeholders and ${count} values. ` +
      'Write a question mark that is an operator as ??, and put no quotes around a #{}.';
    return new DatabaseError('SQL_ERROR', reason);
  }
}

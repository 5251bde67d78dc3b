import type { Column, ResultSet } from '../../column.js';
import type { SqlCommand } from '../../connection.js';
import { NO_RESULT } from '../../values/columns.js';
import type { Database } from '../database.js';
import { StaleStatement } from '../errors.js';
import { guessTyping, negotiateTyping } from '../parameters/choose-typing.js';
import { encodeValue } from '../parameters/encode-value.js';
import { isTypeError } from '../parameters/negotiate-types.js';
import { passes, typeChecks } from '../parameters/type-checks.js';
import type { Exchange, Messages, OnPart, PgError, WireValue } from '../protocol/exchange.js';
import type { Wire } from '../protocol/wire.js';
import { sameFields } from '../results/column-cache.js';
import { failedInGuard, GUARD_MESSAGES, leaveGuard, writeGuardedParse } from './guarded-parse.js';
import type { NamedStatement, NamedStatements } from './named-statements.js';
import type { Statement, Typing } from './statement.js';

/** A portal that stays open, and how many rows to read from it first. */
export interface Portal {
  readonly portal: string;
  readonly rows: number;
}

/** How the rows are read, if not all at once. */
export interface Reading {
  readonly portal?: Portal | undefined;
  /** See `Connection.query`. */
  readonly take?: ((part: ResultSet) => void) | undefined;
}

/** What a statement gave. */
export interface Outcome {
  readonly columns: readonly Column[];
  readonly exchange: Exchange;
  readonly typing: Typing;
}

const OUTDATES_STATEMENTS = /^(?:ALTER|DISCARD ALL|DEALLOCATE ALL)/;

/** Runs users' statements on one connection. It throws pg's errors as they are. */
export class StatementRunner {
  readonly named: NamedStatements;
  /** A statement has left something behind that the next borrower must not inherit. */
  tainted = false;
  readonly #wire: Wire;
  readonly #database: Database;

  constructor(wire: Wire, database: Database, named: NamedStatements) {
    this.#wire = wire;
    this.#database = database;
    this.named = named;
  }

  /** A statement is sent again only after an error that came before its Bind had completed, so it never runs twice. */
  async run(command: SqlCommand, values: readonly unknown[], { portal, take }: Reading = {}): Promise<Outcome> {
    const wire = this.#wire;
    const { statements, options, types: catalog } = this.#database;
    const statement = statements.get(command);
    if (statement.taints?.(values)) this.tainted = true;
    let typing = statement.typingFor(values, command.jdbcTypes, statements.epoch);
    let negotiated = false;
    for (;;) {
      if (!typing) {
        const kinds = statement.kindsFor(values, command.jdbcTypes);
        negotiated ||= kinds.some((kind, at) => kind.judge?.(statement.placeholders[at]!.role));
        typing = negotiated
          ? await negotiateTyping(wire, catalog, statement, kinds)
          : guessTyping(catalog, statement, kinds);
      }
      wire.throwIfInterrupted();
      const { types, uses, checks } = typing;
      const encoded = this.#encode(values, typing, command);
      const nameable =
        !portal && statement.nameable && command.prepare !== false && (!checks || passes(checks, encoded));
      const prepared = nameable ? this.named.get(statement, typing) : undefined;
      const threshold = wire.pooled ? options.pooledPrepareThreshold : options.prepareThreshold;
      const due = nameable && !prepared && uses + 1 >= threshold;
      const named = due ? this.named.add(statement, typing) : prepared;
      const inTransaction = wire.status !== 'I';
      const doubtful = values.length > 0 && !negotiated && (uses === 0 || due || portal !== undefined);
      const guarded = doubtful && wire.status === 'T';

      const write = (out: Messages): void => {
        this.named.writeCloses(out);
        const name = named?.name;
        if (guarded) writeGuardedParse(out, { name, text: statement.text, types });
        else if (!prepared) out.parse({ name, text: statement.text, types });
        if (due && !checks) out.describe({ type: 'S', name: name! });
        out.bind({ statement: name, portal: portal?.portal, values: encoded });
        if (!named?.columns) out.describe({ type: 'P', name: portal?.portal ?? '' });
        out.execute(portal);
      };
      const exchange = await wire.exchange(write, undefined, take && this.#partsTo(take, statement, named));

      const { error } = exchange;
      if (!error || exchange.bound > (guarded ? GUARD_MESSAGES : 0)) {
        if (typing.uses++ === 0) statement.remember(typing);
        if (due) typing.checks ??= typeChecks(types, exchange.parameterTypes, catalog);
        if (error) throw error;
        if (!statement.nameable && OUTDATES_STATEMENTS.test(exchange.tag)) statements.epoch++;
        const columns = named?.columns ?? this.#knownColumns(statement, exchange, named);
        return { columns: columns ?? (await this.#learnColumns(statement, exchange, named)), exchange, typing };
      }

      if (named) this.named.remove(statement, typing, named);
      const stale = uses > 0 && isStale(error);
      // A named statement keeps the types that its columns once had, so a good value can look like bad input.
      const suspect = uses > 0 && error.code?.startsWith('22') === true;
      if (stale) statements.epoch++;
      if (stale || suspect) statement.forget(typing);
      const curable = stale || suspect || (values.length > 0 && isTypeError(error));
      const intact = !inTransaction || (guarded && failedInGuard(exchange));
      if (!curable || !intact || negotiated) throw stale ? new StaleStatement(error) : error;
      if (guarded) await leaveGuard(wire);
      typing = undefined;
      negotiated = true;
    }
  }

  #encode(values: readonly unknown[], { targets }: Typing, { jdbcTypes }: SqlCommand): WireValue[] {
    const { timeZone } = this.#database.options;
    return values.map((value, at) => encodeValue(value, at, targets[at]!, timeZone, jdbcTypes?.[at]));
  }

  /** Columns that are new may take a look-up, and so must wait for the end. */
  #partsTo(take: (part: ResultSet) => void, statement: Statement, named?: NamedStatement): OnPart {
    return (exchange) => {
      const columns = named?.columns ?? this.#knownColumns(statement, exchange, named);
      if (columns) take({ columns, rows: exchange.rows.splice(0) });
    };
  }

  #knownColumns({ described }: Statement, { fields }: Exchange, named?: NamedStatement): readonly Column[] | undefined {
    if (fields && !(described && sameFields(described.fields, fields))) return undefined;
    const { columns } = fields ? described! : NO_RESULT;
    if (named) named.columns = columns;
    return columns;
  }

  async #learnColumns(statement: Statement, exchange: Exchange, named?: NamedStatement): Promise<readonly Column[]> {
    const described = await this.#database.columns.describe(this.#wire, exchange.fields!);
    statement.described = described;
    if (named) named.columns = described.columns;
    return described.columns;
  }
}

/** Whether an error in a statement that once worked means that its tables have changed, or its name is lost. */
export function isStale(error: PgError): boolean {
  return error.code === '26000' || error.routine === 'RevalidateCachedQuery' || isTypeError(error);
}

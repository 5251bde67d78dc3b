import type { UpdateResult } from '@tybatis/datasource';
import { PersistenceError } from '@tybatis/errors';
import type { MappedStatement } from '@tybatis/mapping';
import { failureOf } from '../failure.js';
import type { BoundCall } from '../statements/statement-call.js';
import { BatchGroup } from './batch-group.js';
import { checkSignal } from './call-options.js';
import type { ExecutorParts } from './reads.js';
import { Shortcut } from './shortcuts.js';
import type { Writes } from './writes.js';

/** What a write gives in a BATCH session, where its count is not known before the flush. It is MyBatis's number. */
export const BATCH_UPDATE_RETURN_VALUE = -2147482646;

/** What a flush did with neighbouring calls of one statement that had the same SQL. */
export interface BatchResult {
  /** The statement's full id. */
  readonly statement: string;
  readonly sql: string;
  /** The parameter of each call, with its keys filled. */
  readonly parameters: unknown[];
  /** The number of rows that each call matched. */
  readonly updateCounts: number[];
}

/** The writes of a BATCH session that are still to be sent. */
export class Batch {
  #groups: BatchGroup[] = [];

  constructor(
    private readonly parts: ExecutorParts,
    private readonly writes: Writes,
  ) {}

  get isEmpty(): boolean {
    return this.#groups.length === 0;
  }

  add(call: BoundCall): number {
    const { statement, options, boundSql } = call;
    const last = this.#groups.at(-1);
    const continues = last?.takes(statement, boundSql.sql, options) === true;
    // A mistake in the SQL shows at the call that made it.
    const several = (!continues || boundSql.substitutions?.length) && this.parts.statements.partsOf(call).length > 1;
    const group = continues
      ? last
      : new BatchGroup(call, several ? undefined : Shortcut.of(statement, 'write', this.parts.runtime));
    group.add(call);
    if (!continues) this.#groups.push(group);
    return BATCH_UPDATE_RETURN_VALUE;
  }

  /** Adds a call without options by its shortcut, if the last was of the same statement. Else it gives `undefined`. */
  repeat(statement: MappedStatement, parameter: unknown): number | undefined {
    const last = this.#groups[this.#groups.length - 1];
    if (last?.statement !== statement || !last.shortcut?.serves(parameter)) return undefined;
    const other = last.shortcut.addTo(last, parameter);
    return other ? this.add(other) : BATCH_UPDATE_RETURN_VALUE;
  }

  discard(): void {
    this.#groups = [];
  }

  /**
   * Sends all the writes or none of them. Either way the batch is empty afterwards. `last` says that a failure rolls
   * the whole transaction back, so that no savepoint is needed.
   */
  async flush(last: boolean): Promise<BatchResult[]> {
    const oldest = this.#groups[0];
    if (!oldest) return [];
    const results: BatchResult[] = [];
    const sendAll = async (): Promise<void> => {
      // A plugin may add writes while these are sent.
      for (let groups = this.#groups.splice(0); groups.length > 0; groups = this.#groups.splice(0)) {
        for (const group of groups) results.push(await this.#send(group));
      }
    };
    try {
      await (last ? sendAll() : this.parts.statements.atomically(oldest.first, sendAll));
    } catch (error) {
      // A failure to connect or to commit belongs to no call, so it takes the name of the first.
      throw failureOf(error, oldest.statement, oldest.sql);
    } finally {
      this.discard();
    }
    return results;
  }

  async #send(group: BatchGroup): Promise<BatchResult> {
    const { statement, sql, first, parameters, calls } = group;
    const { statements, shared } = this.parts;
    const keys = statement.keyGenerator;
    const updateCounts = new Array<number>(parameters.length);
    // A key that is selected afterwards, as LAST_INSERT_ID() is, belongs to the row just before it.
    const oneByOne =
      statement.statementType === 'CALLABLE' ||
      (keys?.kind === 'select' && keys.order === 'AFTER') ||
      statements.partsOf(first).length > 1;
    let knowsCall = oneByOne;
    let at = 0;
    try {
      checkSignal(first.options.signal);
      shared.flushFor(statement);
      if (oneByOne) {
        for (; at < calls.length; at++) updateCounts[at] = await this.writes.send(calls[at]!);
      } else {
        const results = await (group.table
          ? statements.batchOfValues(first, group.table)
          : statements.batch({ statement, calls }));
        knowsCall = true;
        const generated = this.parts.runtime.compiled(statement).keys;
        if (generated.length > 0) {
          for (; at < parameters.length; at++) for (const key of generated) key.set(parameters[at], [results[at]!]);
        }
        copyCounts(results, updateCounts);
      }
    } catch (error) {
      const index = knowsCall ? at : error instanceof PersistenceError ? error.batchIndex : undefined;
      throw failureOf(error, statement, sql).inBatch(index, parameters.length);
    }
    return { statement: statement.id, sql, parameters, updateCounts };
  }
}

function copyCounts(results: readonly UpdateResult[], counts: number[]): void {
  for (let at = 0; at < counts.length; at++) counts[at] = results[at]!.count;
}

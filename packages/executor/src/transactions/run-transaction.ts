import { setTimeout as sleep } from 'node:timers/promises';
import { PersistenceError, TransactionError } from '@tybatis/errors';
import { promised } from '../awaitable.js';
import { checkChoice, checkCount, checkOptionNames, invalidOption } from '../execution/call-options.js';
import { beginOfEach, kindOf, type SessionMaker, type WorkOptions } from '../session/open-session.js';
import { SessionState, type SessionKind } from '../session/session-state.js';
import type { SqlSession } from '../session/sql-session.js';
import { runCommitCallbacks } from './commit-callbacks.js';
import { Scope } from './scope.js';

const PROPAGATIONS = ['REQUIRED', 'REQUIRES_NEW', 'NESTED', 'SUPPORTS', 'NOT_SUPPORTED', 'MANDATORY', 'NEVER'] as const;

/** What a block does about a transaction around it, under Spring's names. */
export type Propagation = (typeof PROPAGATIONS)[number];

/** How a transaction works. */
export interface TransactionOptions extends WorkOptions {
  /** Makes the database refuse writes. A block that joins a transaction takes it as it is. */
  readonly readOnly?: boolean | undefined;
  /** Default: `REQUIRED`. */
  readonly propagation?: Propagation | undefined;
  /** How often the callback runs again after a deadlock or a serialisation failure. Only the block that began retries. */
  readonly retries?: number | undefined;
}

type Block<T> = (session: SqlSession) => T | PromiseLike<T>;

const RETRIED = new Set(['DEADLOCK', 'SERIALIZATION_FAILURE', 'STALE_STATEMENT']);
const LONGEST_PAUSE_MS = 250;

/** Runs a block in the transaction that its propagation asks for. */
export async function runTransaction<T>(maker: SessionMaker, block: Block<T>, options: TransactionOptions): Promise<T> {
  if (typeof block !== 'function')
    throw invalidOption('callback', 'a function, as in transaction(async (session) => …, options)');
  checkOptionNames(options, ['executorType', 'isolation', 'readOnly', 'propagation', 'retries']);
  const { isolation, readOnly, propagation = 'REQUIRED', retries = 0 } = options;
  checkChoice('propagation', propagation, PROPAGATIONS);
  checkChoice('readOnly', readOnly, [true, false]);
  checkCount('retries', retries);
  const kind = { ...kindOf(options, maker.runtime), managed: true };
  const ambient = maker.runtime.ambient.get();
  const current = ambient?.transactional ? ambient : undefined;
  const begin = (): Promise<T> =>
    retrying(retries, () => own(maker, { ...kind, autoCommit: false, begin: { isolation, readOnly } }, block));
  // Calls on the factory pass such a block's session by, so its local cache would miss their writes.
  const without = (): Promise<T> =>
    own(maker, { ...kind, autoCommit: true, forgets: true, begin: beginOfEach({ isolation, readOnly }) }, block);
  const refuse = (problem: string): never => {
    throw new TransactionError(
      'ILLEGAL_TRANSACTION_STATE',
      `The block has propagation '${propagation}', and ${problem}.`,
    );
  };
  switch (propagation) {
    case 'REQUIRED':
      return current ? join(current, block, options) : begin();
    case 'REQUIRES_NEW':
      return begin();
    case 'NESTED':
      return current ? nest(maker, current, block, options) : begin();
    case 'SUPPORTS':
      return current ? join(current, block, options) : without();
    case 'NOT_SUPPORTED':
      return without();
    case 'MANDATORY':
      return current
        ? join(current, block, options)
        : refuse('no transaction is around it. Call it inside db.transaction');
    case 'NEVER':
      return current && !current.ended ? refuse('a transaction is around it. Call it outside') : without();
  }
}

/** A block with a session of its own. */
async function own<T>({ runtime, sessions, fallback }: SessionMaker, kind: SessionKind, block: Block<T>): Promise<T> {
  const state = new SessionState(runtime, kind, fallback);
  // Blocks that have ended are left out, so that a job which schedules its successor keeps no chain of them alive.
  let outer = runtime.ambient.get();
  while (outer?.ended) outer = outer.outer;
  const scope = new Scope(runtime, state, outer);
  // What a plugin sends during the last flush or the commit still belongs to this block.
  const end: SessionState['end'] = (outcome, check) => runtime.ambient.run(scope, () => state.end(outcome, check));
  let result: T;
  sessions.blocks.add(state);
  try {
    result = await runtime.ambient.run(scope, block, scope.session);
  } catch (error) {
    // The block's own error is the one that the caller needs.
    await end(kind.autoCommit ? 'close' : 'rollback').catch(() => {});
    throw error;
  } finally {
    sessions.blocks.delete(state);
  }
  await end('commit', () => scope.checkWhole());
  await runCommitCallbacks(state.takeCommitCallbacks(), runtime.configuration);
  return result;
}

function join<T>(scope: Scope, block: Block<T>, options: TransactionOptions): Promise<T> {
  scope.checkJoinable(options);
  return scope.join(block);
}

/** The block holds the session's turn, so that no call from outside it lands behind its savepoint. */
async function nest<T>(
  { runtime }: SessionMaker,
  outer: Scope,
  block: Block<T>,
  options: TransactionOptions,
): Promise<T> {
  outer.checkJoinable(options);
  const { state } = outer;
  const scope = new Scope(runtime, state, outer);
  const run = async (): Promise<T> => {
    try {
      return await runtime.ambient.run(scope, block, scope.session);
    } finally {
      scope.end();
    }
  };
  return outer.run(async (executor) => {
    // Whoever catches this block's failure takes the writes before it to be safe.
    const lost = 'The batched writes before a NESTED block failed, so the whole transaction is rolled back.';
    await promised(() => executor.flushStatements()).catch((cause: unknown) => outer.doom(lost, cause));
    const dropCallbacks = state.markCommitCallbacks();
    try {
      return await executor.nested(async () => {
        const result = await state.enclose(run);
        await scope.checkWhole();
        return result;
      });
    } catch (error) {
      dropCallbacks();
      throw error;
    }
  });
}

async function retrying<T>(retries: number, attempt: () => Promise<T>): Promise<T> {
  for (let failures = 0; ; failures++) {
    try {
      return await attempt();
    } catch (error) {
      if (failures >= retries || !isRetried(error)) throw error;
    }
    // Rivals that paused alike would meet again.
    await sleep(Math.random() * Math.min(LONGEST_PAUSE_MS, 5 * 2 ** failures));
  }
}

/** Looks down the causes, since the error may have been wrapped, or swallowed until the commit. */
function isRetried(error: unknown): boolean {
  const seen = new Set<unknown>();
  for (let each = error; each instanceof Error && !seen.has(each); each = each.cause) {
    seen.add(each);
    if (each instanceof PersistenceError && each.code === 'COMMIT_OUTCOME_UNKNOWN') return false;
    if (each instanceof PersistenceError && RETRIED.has(each.code)) return true;
  }
  return false;
}

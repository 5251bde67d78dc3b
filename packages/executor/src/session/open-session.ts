import type { BeginOptions, IsolationLevel } from '@tybatis/datasource';
import { ExecutorError } from '@tybatis/errors';
import type { ExecutorType } from '@tybatis/mapping';
import { checkChoice, checkOptionNames } from '../execution/call-options.js';
import type { Runtime } from '../execution/runtime.js';
import { runCommitCallbacks } from '../transactions/commit-callbacks.js';
import type { Scope } from '../transactions/scope.js';
import type { ExecutorAccess } from './executor-access.js';
import type { OpenSessions } from './open-sessions.js';
import { SessionState, type SessionKind } from './session-state.js';
import { SqlSession } from './sql-session.js';

/** What a session and a transaction both take. */
export interface WorkOptions {
  /** Default: the setting `defaultExecutorType`. */
  readonly executorType?: ExecutorType | undefined;
  /** Default: the data source's. */
  readonly isolation?: IsolationLevel | undefined;
}

/** How a session works. */
export interface SessionOptions extends WorkOptions {
  /** Whether each statement commits by itself. Default: false. */
  readonly autoCommit?: boolean | undefined;
}

/** What it takes to open a session. */
export interface SessionMaker {
  readonly runtime: Runtime;
  readonly sessions: OpenSessions;
  readonly fallback: () => ExecutorAccess;
}

/** Checks the options that sessions and transactions share, and gives what follows from them. */
export function kindOf(
  { executorType, isolation }: WorkOptions,
  { configuration }: Runtime,
): Omit<SessionKind, 'autoCommit'> {
  checkChoice('executorType', executorType, ['SIMPLE', 'REUSE', 'BATCH']);
  checkChoice('isolation', isolation, ['READ_UNCOMMITTED', 'READ_COMMITTED', 'REPEATABLE_READ', 'SERIALIZABLE']);
  const batch = (executorType ?? configuration.settings.defaultExecutorType) === 'BATCH';
  return {
    batch,
    inSession: true,
    readsUncommitted: (isolation ?? configuration.dataSource?.isolation) === 'READ_UNCOMMITTED',
  };
}

/** Isolation and `readOnly` belong to a transaction, so under auto-commit each statement gets one of its own. */
export function beginOfEach({ isolation, readOnly }: BeginOptions): BeginOptions | undefined {
  return isolation || readOnly ? { isolation, readOnly, deferred: true } : undefined;
}

/** Opens a session that its caller ends. */
export function openSession({ runtime, sessions, fallback }: SessionMaker, options: SessionOptions): SqlSession {
  checkOptionNames(options, ['executorType', 'autoCommit', 'isolation']);
  checkChoice('autoCommit', options.autoCommit, [true, false]);
  const kind = kindOf(options, runtime);
  const managed = runtime.configuration.transactionManager === 'MANAGED';
  const scope = managed ? runtime.ambient.get() : undefined;
  if (scope?.transactional) return joinScope(runtime, scope, options);
  const { isolation } = options;
  const autoCommit = managed || options.autoCommit === true;
  const begin = autoCommit ? beginOfEach({ isolation }) : { isolation, deferred: true };
  const state = new SessionState(runtime, { ...kind, autoCommit, begin }, fallback);
  const session = new SqlSession(runtime, state, {
    async commit() {
      const callbacks = await state.run(async (executor) => {
        try {
          await executor.commit();
          return state.takeCommitCallbacks();
        } catch (error) {
          state.takeCommitCallbacks();
          throw error;
        }
      });
      await runCommitCallbacks(callbacks, runtime.configuration);
    },
    async rollback() {
      await state.run((executor) => {
        state.takeCommitCallbacks();
        return executor.rollback();
      });
    },
    close() {
      sessions.forget(state);
      return state.end('close');
    },
  });
  sessions.watch(session, state, 'session');
  return session;
}

/** Under MANAGED the `transaction` block is the container: it commits and rolls back, and the session only flushes. */
function joinScope(runtime: Runtime, scope: Scope, options: SessionOptions): SqlSession {
  scope.checkJoinable(options);
  let closed = false;
  const open = (): Scope => {
    if (closed) throw new ExecutorError('SESSION_CLOSED', 'The session is closed. Open another.');
    return scope;
  };
  const access: ExecutorAccess = {
    run: (work, signal) => open().run(work, signal),
    hold: () => open().hold(),
    deferToCommit: (callback) => open().deferToCommit(callback),
  };
  return new SqlSession(runtime, access, {
    commit: async () => void (await access.run((executor) => executor.flushStatements())),
    rollback: async () => access.run((executor) => executor.clearLocalCache()),
    close: () => Promise.resolve(void (closed = true)),
  });
}

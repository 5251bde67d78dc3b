import type { Awaitable } from '@tybatis/datasource';
import type { MappedStatement } from '@tybatis/mapping';
import { always } from '../awaitable.js';
import { ContextSlot } from '../context-slot.js';
import type { Runtime } from '../execution/runtime.js';
import { Shortcut } from '../execution/shortcuts.js';
import type { ExecutorAccess, HeldAccess, Work } from './executor-access.js';
import type { OpenSessions } from './open-sessions.js';
import { SessionState, type SessionKind } from './session-state.js';

const LONE: SessionKind = { autoCommit: true, batch: false, inSession: false };

/** Calls outside any session. Each borrows a connection and commits by itself, with no BEGIN. */
export class LoneCalls implements ExecutorAccess {
  /** The same calls, with no read sent to a replica. */
  readonly primary: LoneCalls;
  readonly #pinned = new ContextSlot<LoneCalls>();

  constructor(
    private readonly runtime: Runtime,
    private readonly sessions: OpenSessions,
    private readonly usesReplicas = true,
  ) {
    this.primary = usesReplicas ? new LoneCalls(runtime, sessions, false) : this;
  }

  /** The calls as the running code has to make them. */
  get current(): LoneCalls {
    return this.#pinned.get() ?? this;
  }

  /** Runs `work`, whose calls all go to the primary. */
  pin<T>(work: () => T): T {
    if (!this.runtime.configuration.dataSource?.replicaReader) return work();
    return this.#pinned.run(this.primary, work);
  }

  /** Where a lazy load goes once its session has ended: to the transaction that it is awaited in, if that is alive. */
  readonly fallback = (): ExecutorAccess => {
    const scope = this.runtime.ambient.get();
    return scope?.transactional && !scope.ended ? scope : this.current;
  };

  run<T>(work: Work<T>): Awaitable<T> {
    const state = this.#open();
    return always(
      () => state.run(work),
      () => state.endLoneCall(),
    );
  }

  selectDirectly(statement: MappedStatement, parameter: unknown): Awaitable<unknown[]> | undefined {
    const shortcut = this.#shortcut(statement, 'select', parameter);
    return this.usesReplicas ? shortcut?.selectAnywhere(parameter) : shortcut?.select(parameter);
  }

  updateDirectly(statement: MappedStatement, parameter: unknown): Awaitable<number> | undefined {
    return this.#shortcut(statement, 'write', parameter)?.update(parameter);
  }

  hold(): HeldAccess {
    const state = this.#open();
    const held: HeldAccess = {
      run: (work, signal) => state.run(work, signal),
      release: async (cleanUp) => {
        try {
          await state.release(cleanUp);
        } finally {
          this.sessions.forget(state);
          await state.end('close');
        }
      },
    };
    this.sessions.watch(held, state, 'cursor');
    return held;
  }

  deferToCommit(): boolean {
    return false;
  }

  #open(): SessionState {
    const state = new SessionState(this.runtime, LONE, this.fallback);
    if (this.usesReplicas) state.transaction.useReplicas();
    return state;
  }

  /** A call inside a block that has stepped out of a transaction must be checked for waiting on it. */
  #shortcut(statement: MappedStatement, kind: 'select' | 'write', parameter: unknown): Shortcut | undefined {
    const shortcut = this.runtime.ambient.get() ? undefined : Shortcut.of(statement, kind, this.runtime);
    return shortcut?.serves(parameter) ? shortcut : undefined;
  }
}

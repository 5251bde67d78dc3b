import { Transaction, type Awaitable, type BeginOptions } from '@tybatis/datasource';
import { ExecutorError, TransactionError, type PersistenceError } from '@tybatis/errors';
import type { MappedStatement } from '@tybatis/mapping';
import { ContextSlot } from '../context-slot.js';
import type { ExecutorHost, Turn } from '../execution/executor-host.js';
import { Executor, type ExecutorMode } from '../execution/executor.js';
import type { Runtime } from '../execution/runtime.js';
import type { ExecutorAccess, HeldAccess, Work } from './executor-access.js';
import { Queue } from './queue.js';
import { StatementRunner } from './statement-runner.js';

/** What kind of session it is. */
export interface SessionKind extends ExecutorMode {
  /** Absent where each statement commits by itself. */
  readonly begin?: BeginOptions | undefined;
  /** Whether a `transaction` block ends it. */
  readonly managed?: boolean;
}

/** A turn that the user's code is in, with the queue of the calls that this code makes. */
interface Frame {
  readonly owner: SessionState;
  readonly queue: Queue;
  readonly outer: Frame | undefined;
  open: boolean;
}

const FRAMES = new ContextSlot<Frame>();

/**
 * Whose turn it is on one executor, and whether its session has ended. Calls run in the order they are made. A call
 * made by code that already has the turn, as a plugin or a NESTED block has, would wait for itself in that order, so
 * such code gets a queue of its own.
 */
export class SessionState implements ExecutorAccess, HeldAccess, ExecutorHost {
  readonly transaction: Transaction;
  readonly kind: SessionKind;
  /** How many calls have been made. */
  calls = 0;
  readonly #runtime: Runtime;
  readonly #executor: Executor;
  readonly #fallback: () => ExecutorAccess;
  readonly #queue = new Queue();
  /** What runs after the next commit, each with the number of turns that the code which gave it was in. */
  #commitCallbacks: { readonly callback: () => unknown; readonly depth: number }[] = [];
  #frames = 0;
  #ended = false;
  #ending: Promise<void> | undefined;

  /** `fallback` takes the lazy loads that come after the end. */
  constructor(runtime: Runtime, kind: SessionKind, fallback: () => ExecutorAccess) {
    this.transaction = new Transaction(runtime.dataSource, kind.begin, kind.managed && !kind.autoCommit);
    if (!kind.managed) this.transaction.borrower.kind = kind.inSession ? 'session' : 'call';
    this.kind = kind;
    this.#runtime = runtime;
    this.#executor = new Executor(runtime, this.transaction, this, kind);
    this.#fallback = fallback;
  }

  get ended(): boolean {
    return this.#ended;
  }

  get busy(): boolean {
    return this.#queue.busy;
  }

  run<T>(work: Work<T>, signal?: AbortSignal): Awaitable<T> {
    const frame = this.#frame();
    if (this.#ended && !frame) throw this.endedError();
    this.calls++;
    return (frame?.queue ?? this.#queue).run(() => work(this.#executor), signal);
  }

  updateDirectly(statement: MappedStatement, parameter: unknown): Awaitable<number> | undefined {
    if (this.#ended || this.#queue.busy) return undefined;
    const count = this.#executor.addToBatch(statement, parameter);
    if (count !== undefined) this.calls++;
    return count;
  }

  hold(): HeldAccess {
    return this;
  }

  release(cleanUp: Work<void>): Awaitable<void> {
    return this.#ended ? undefined : this.run(cleanUp);
  }

  deferToCommit(callback: () => unknown): boolean {
    if (this.#ended && !this.#frame()) throw this.endedError();
    return !this.kind.autoCommit && this.#commitCallbacks.push({ callback, depth: this.#depth() }) > 0;
  }

  takeCommitCallbacks(): (() => unknown)[] {
    return this.#commitCallbacks.splice(0).map(({ callback }) => callback);
  }

  /** Gives a function that drops what turns enclosed from here on have deferred. Code beside them keeps its own. */
  markCommitCallbacks(): () => void {
    const [kept, outside] = [this.#commitCallbacks.length, this.#depth()];
    return () => {
      this.#commitCallbacks = this.#commitCallbacks.filter(({ depth }, index) => index < kept || depth <= outside);
    };
  }

  later<T>(work: Work<T>): Awaitable<T> {
    return (this.kind.inSession && !this.#ended ? this : this.#fallback()).run(work);
  }

  async enclose<T>(body: (turn: Turn) => Awaitable<T>, earlier = false): Promise<T> {
    const frame: Frame = { owner: this, queue: new Queue(), outer: FRAMES.get(), open: true };
    const turn = new FrameTurn(this.#runtime, frame, this.#executor);
    this.#frames++;
    try {
      // Nothing but the turn itself can reach a lone call's executor, which spares the process an AsyncLocalStorage.
      return await (this.kind.inSession || earlier ? FRAMES.run(frame, body, turn) : body(turn));
    } finally {
      frame.open = false;
      await frame.queue.run(() => undefined);
      this.#frames--;
    }
  }

  /**
   * Refuses new calls, lets those already made finish, ends the transaction, and gives the connection back. If `check`
   * fails after those calls, the outcome is a rollback.
   */
  end(outcome: 'commit' | 'rollback' | 'close', check?: () => Promise<void>): Promise<void> {
    const finish = async (): Promise<void> => {
      try {
        await check?.();
      } catch (error) {
        await this.#executor.finish('rollback').catch(() => {});
        throw error;
      }
      await this.#executor.finish(outcome);
    };
    this.#ended = true;
    return (this.#ending ??= Promise.resolve(this.#queue.run(finish)));
  }

  /** Ends a lone call, which has left nothing open. */
  endLoneCall(): void {
    this.#ended = true;
    this.#executor.release();
  }

  endedError(): PersistenceError {
    if (!this.kind.managed) return new ExecutorError('SESSION_CLOSED', 'The session is closed. Open another.');
    return new TransactionError(
      'TRANSACTION_ENDED',
      'The transaction that this call belongs to has ended, and nothing was run. Await every call before the callback ' +
        `returns. For work that is meant to outlive it, use afterCommit or propagation 'REQUIRES_NEW'.`,
    );
  }

  #depth(): number {
    let depth = 0;
    for (let frame = this.#frame(); frame; frame = frame.outer) if (frame.owner === this) depth++;
    return depth;
  }

  #frame(): Frame | undefined {
    let frame = this.#frames > 0 ? FRAMES.get() : undefined;
    while (frame && !(frame.owner === this && frame.open)) frame = frame.outer;
    return frame;
  }
}

class FrameTurn implements Turn {
  #session: StatementRunner | undefined;

  constructor(
    private readonly runtime: Runtime,
    private readonly frame: Frame,
    private readonly executor: Executor,
  ) {}

  get open(): boolean {
    return this.frame.open;
  }

  get session(): StatementRunner {
    const { frame, executor } = this;
    const { owner } = frame;
    const run = <T>(work: Work<T>, signal?: AbortSignal): Awaitable<T> =>
      frame.open ? frame.queue.run(() => work(executor), signal) : owner.run(work, signal);
    const release = (cleanUp: Work<void>): Awaitable<void> => (frame.open ? run(cleanUp) : owner.release(cleanUp));
    const access = {
      byPlugin: true,
      run,
      hold: () => ({ run, release }),
      deferToCommit: (callback: () => unknown) => owner.deferToCommit(callback),
    };
    return (this.#session ??= new StatementRunner(this.runtime, () => access));
  }

  run<T>(task: () => Awaitable<T>): Awaitable<T> {
    return this.frame.queue.run(task);
  }
}

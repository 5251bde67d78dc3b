import type { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import type { Client, Submittable } from 'pg';
import { sendCancel } from './cancel-request.js';
import {
  Exchange,
  writeCommand,
  type Completion,
  type Messages,
  type OnPart,
  type PgError,
  type WireValue,
} from './exchange.js';
import { Interruption } from './interruption.js';

/** The server's own word on the transaction: idle, in one, or in one that has failed. */
export type TransactionStatus = 'I' | 'T' | 'E';

/** A connected client, as a series of round trips. */
export class Wire {
  status: TransactionStatus = 'I';
  /** Why the connection is of no more use. */
  failure: PgError | undefined = undefined;
  /** Whether a pooler stands before the server, so that each transaction may meet another session. */
  pooled = false;
  readonly #client: Client;
  readonly #makeSocket: unknown;
  readonly #undo: (() => void)[] = [];
  #current: Exchange | undefined = undefined;
  #settle: (exchange: Exchange) => void = ignore;
  #interruption: Interruption | undefined = undefined;

  constructor(client: Client, socketTimeoutMs: number, makeSocket?: unknown) {
    this.#client = client;
    this.#makeSocket = makeSocket;
    const { connection } = client;
    this.#listen(client, 'error', (error: PgError) => this.#fail(error));
    this.#listen(client, 'end', () => this.#fail(new Error('Connection terminated')));
    // An exchange waits in pg's queue behind what an application's `connect` handler has sent.
    this.#listen(connection, 'parseComplete', () => this.#current?.submitted && this.#current.parsed++);
    this.#listen(connection, 'bindComplete', () => this.#current?.submitted && this.#current.bound++);
    this.#listen(connection, 'parameterDescription', ({ dataTypeIDs }: { dataTypeIDs: number[] }) => {
      if (this.#current?.submitted) this.#current.parameterTypes = dataTypeIDs;
    });
    this.#listen(connection, 'readyForQuery', ({ status }: { status: TransactionStatus }) => {
      this.status = status;
      if (this.#current?.submitted) this.#finish();
    });
    if (socketTimeoutMs > 0) {
      const socket = connection.stream as Socket;
      const before = socket.timeout ?? 0;
      this.#undo.push(() => socket.setTimeout(before));
      this.#listen(socket.setTimeout(socketTimeoutMs), 'timeout', () => {
        if (!this.#current) return;
        const reason = `The server sent nothing for ${socketTimeoutMs} ms (socketTimeout)`;
        this.#fail(Object.assign(new Error(reason), { code: 'SOCKET_TIMEOUT' }));
      });
    }
  }

  /**
   * Resolves once the server is ready again or the connection is lost. It never rejects: see `Exchange.error`.
   * `completions` gets an entry for each statement that completes.
   */
  exchange(write: (out: Messages) => void, completions?: Completion[], onPart?: OnPart): Promise<Exchange> {
    return new Promise((resolve) => {
      const exchange = new Exchange(write, completions, onPart);
      // Two exchanges at once would take each other's answers.
      if (this.#current) this.#fail(new Error('A call was made on the connection before the last had ended'));
      if (this.failure) {
        exchange.error = this.failure;
        return resolve(exchange);
      }
      this.#current = exchange;
      this.#settle = resolve;
      try {
        this.#client.query(exchange as unknown as Submittable);
      } catch (error) {
        this.#fail(error as PgError);
      }
    });
  }

  /** Runs statements of our own, in one round trip. The first error skips the rest. */
  command(...texts: string[]): Promise<Exchange> {
    return this.exchange((out) => texts.forEach((text) => writeCommand(out, text)));
  }

  /** Runs a query of our own, for its cells as text. */
  async lookUp(text: string, values: readonly WireValue[]): Promise<(string | null)[][]> {
    const { rows, error } = await this.exchange((out) => {
      out.parse({ text });
      out.bind({ values });
      out.execute();
    });
    if (error) throw error;
    return rows as (string | null)[][];
  }

  /** Stops the round trip under way, and the call's later steps until `resume`. It may be repeated. */
  interrupt(): Promise<void> {
    const exchange = this.#current;
    this.#interruption ??= new Interruption({
      running: () => exchange !== undefined && exchange === this.#current,
      cancel: () => sendCancel(this.#client, this.#makeSocket),
      lose: (reason) => this.#fail(new Error(reason)),
    });
    return this.#interruption.cancel();
  }

  /** Comes before each step of a call's own work. What cleans up after the call is sent even so. */
  throwIfInterrupted(): void {
    if (this.#interruption) throw new Error('The call was stopped between two of its steps');
  }

  resume(): void {
    this.#interruption?.end();
    this.#interruption = undefined;
  }

  /** Leaves the client as it was found, and this wire of no more use. */
  detach(): void {
    this.failure ??= new Error('The connection has gone back to its pool');
    for (const undo of this.#undo.splice(0)) undo();
  }

  async end(): Promise<void> {
    const ended = this.#client.end();
    // A server that has gone silent never answers the goodbye.
    const timer = setTimeout(() => this.#client.connection.stream.destroy(), 1000);
    await ended.finally(() => clearTimeout(timer));
  }

  /** Ours come first, because pg's own listener submits the next query. */
  #listen<Message>(emitter: EventEmitter, event: string, listener: (message: Message) => unknown): void {
    emitter.prependListener(event, listener);
    this.#undo.push(() => emitter.off(event, listener));
  }

  #fail(error: PgError): void {
    // A FATAL message says more than the closed socket that follows it.
    const fatal = this.#current?.error?.severity === 'FATAL' ? this.#current.error : undefined;
    this.failure ??= fatal ?? error;
    this.#client.connection.stream.destroy();
    if (this.#current) this.#current.error = this.failure;
    this.#finish();
  }

  #finish(): void {
    const exchange = this.#current;
    if (!exchange) return;
    const settle = this.#settle;
    this.#current = undefined;
    // The resolver holds its promise, and so the rows, for as long as the connection is idle.
    this.#settle = ignore;
    exchange.callback?.();
    if (this.#interruption) void this.#interruption.quiet.then(() => settle(exchange));
    else settle(exchange);
  }
}

function ignore(): void {}

import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import type { Connection, PrepareStatementInfo, Query, ResultSetHeader } from 'mysql2';
import { ROWS_IN_A_PART } from '../values/columns.js';
import type { Field } from './mysql-columns.js';
import { codeOf, type MysqlError, SILENT_SERVER } from './mysql-errors.js';

/** One result set, as the driver gives it. */
export interface Rows {
  readonly fields: readonly Field[];
  readonly rows: unknown[][];
}

/** The answer to one statement: its first result set, if it has one, and its closing status, if the driver shows it. */
export interface Reply {
  readonly fields: readonly Field[] | undefined;
  readonly rows: unknown[][];
  readonly header: ResultSetHeader | undefined;
  /** Every result set, where a procedure has answered with some. */
  readonly all?: readonly Rows[];
}

/** Takes the first rows of a statement that has one result, a part at a time. Its answer then holds only the rest. */
export type OnPart = (part: Reply) => void;

/** A statement on the server. The driver's types leave its parameters out. */
export type Handle = PrepareStatementInfo & { readonly parameters: readonly unknown[] };

/** A pool may reach its server through a tunnel's stream, which has no timer. */
export type Transport = Duplex & Partial<Pick<Socket, 'setTimeout'>>;

type Callback = (error: MysqlError | null, result?: unknown, fields?: unknown) => void;

const QUIT_PATIENCE = 1000;

/** A mysql2 connection behind promises that always settle, whatever becomes of the socket. It throws the driver's errors. */
export class MysqlChannel {
  /** Why the connection is gone, once it is. */
  lost: MysqlError | undefined;
  /** Called when the connection is given up under a statement, which the server then still runs. */
  onSilence: (() => void) | undefined;
  readonly #socket: Transport;
  readonly #driver: Connection;
  #fail: ((error: MysqlError) => void) | undefined;
  #timeout = 0;
  #paused = false;

  /** It takes the socket too, because the driver can neither destroy that nor watch it for silence. */
  constructor(driver: Connection, socket: Transport) {
    this.#driver = driver;
    this.#socket = socket;
    this.#listen('on');
  }

  get threadId(): number {
    return this.#driver.threadId;
  }

  /** Sets how long the server may be silent under a call; 0 is for ever. */
  limitSilence(milliseconds: number): void {
    this.#timeout = milliseconds;
    this.#socket.setTimeout?.(milliseconds);
  }

  async handshake(): Promise<void> {
    await this.#call((done) => this.#driver.connect(done), toReply);
  }

  /** Sends text as it is, with no values. */
  query(sql: string): Promise<Reply> {
    return this.#call((done) => this.#driver.query(sql, done), toReply);
  }

  prepare(sql: string): Promise<Handle> {
    return this.#call(
      (done) => this.#driver.prepare(sql, done),
      (handle) => handle as Handle,
    );
  }

  execute(handle: Handle, values: unknown[], onPart?: OnPart): Promise<Reply> {
    return this.#execute((done) => handle.execute(values, done), onPart);
  }

  /** Gives each TIMESTAMP as a `Date`. A handle takes no options, so the driver prepares the text again, and keeps it. */
  executeForDates(sql: string, values: unknown[], onPart?: OnPart): Promise<Reply> {
    return this.#execute(
      (done) => this.#driver.execute({ sql, values, dateStrings: ['DATE', 'DATETIME'] }, done),
      onPart,
    );
  }

  /** Closes a handle, or what the driver keeps for a text. */
  unprepare(statement: Handle | string): void {
    if (this.lost) return;
    if (typeof statement === 'string') this.#driver.unprepare(statement);
    else statement.close();
  }

  /** Runs a statement, prepared or not, and reports each result set and row as it arrives. */
  async stream(
    statement: Handle | string,
    values: unknown[],
    onFields: (fields: readonly Field[]) => void,
    onRow: (row: unknown[]) => void,
  ): Promise<void> {
    await this.#call((done) => {
      const query: Query = typeof statement === 'string' ? this.#driver.query(statement) : statement.execute(values);
      query.on('fields', (fields: readonly Field[] | undefined) => fields && onFields(fields));
      query.on('result', (row: unknown) => Array.isArray(row) && onRow(row));
      query.on('error', done).on('end', () => done(null));
    }, toReply);
  }

  pause(): void {
    this.#paused = true;
    this.#driver.pause();
  }

  resume(): void {
    if (!this.#paused || this.lost) return;
    this.#paused = false;
    if (this.#timeout > 0) this.limitSilence(this.#timeout);
    this.#driver.resume();
  }

  /** Drops the connection at once. A call under way fails with `message`. */
  abandon(message: string): void {
    this.#lose(new Error(message));
  }

  /** Lets go of a connection at rest, and leaves it open for its owner. */
  detach(): void {
    if (this.#timeout > 0) this.limitSilence(0);
    this.#listen('off');
    this.lost = Object.assign(new Error('The connection has been given back.'), { fatal: true });
  }

  /** Says goodbye if the connection is at rest, so that the server logs no aborted connection. */
  async close(): Promise<void> {
    if (!this.lost && !this.#fail) {
      this.limitSilence(QUIT_PATIENCE);
      await new Promise((resolve) => {
        this.#fail = resolve;
        this.onSilence = undefined;
        // On a pool's connection, `end` would give it back.
        if ('release' in this.#driver) resolve(undefined);
        else this.#driver.end();
      });
    }
    this.#lose(new Error('The connection has been closed.'));
  }

  #listen(verb: 'on' | 'off'): void {
    this.#driver[verb]('error', this.#lose);
    this.#socket[verb]('error', this.#lose)[verb]('timeout', this.#timeOut);
    // Under TLS the socket has no `end` of its own.
    this.#socket[verb]('end', this.#hangUp)[verb]('close', this.#hangUp);
  }

  #execute(start: (done?: Callback) => Query, onPart: OnPart | undefined): Promise<Reply> {
    if (!onPart) return this.#call(start, toReply);
    let fields: readonly Field[] | undefined;
    let rows: unknown[][] = [];
    const onRow = (row: unknown): void => {
      if (!fields || rows.push(row as unknown[]) < ROWS_IN_A_PART) return;
      onPart({ fields, rows, header: undefined });
      rows = [];
    };
    const send = (done: Callback): void => {
      const query = start().on('result', onRow);
      query.on('fields', (given: readonly Field[] | undefined) => (fields = given));
      query.on('error', done).on('end', () => done(null));
    };
    return this.#call(send, () => ({ fields, rows, header: undefined }));
  }

  #call<T>(send: (done: Callback) => void, read: (result: unknown, fields: unknown) => T): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.lost) return reject(this.lost);
      this.#fail = reject;
      send((error, result, fields) => {
        if (this.#fail !== reject) return;
        if (error && codeOf(error) === 'CONNECTION_LOST') return this.#lose(error);
        this.#fail = undefined;
        if (error) reject(error);
        else resolve(read(result, fields));
      });
    });
  }

  readonly #hangUp = (): void => this.abandon('The server closed the connection.');

  readonly #timeOut = (): void => {
    if (!this.#fail || this.#paused) return;
    this.#lose(Object.assign(new Error(`The server said nothing for ${this.#timeout} ms.`), { code: SILENT_SERVER }));
    this.onSilence?.();
  };

  readonly #lose = (error: MysqlError): void => {
    if (this.lost) return;
    this.lost = Object.assign(error, { fatal: true });
    this.#fail?.(error);
    this.#fail = undefined;
    this.#socket.destroy();
  };
}

function toReply(result: unknown, fields: unknown): Reply {
  if (!Array.isArray(fields)) return { fields: undefined, rows: [], header: result as ResultSetHeader };
  if (fields[0] !== undefined && !Array.isArray(fields[0])) {
    return { fields: fields as Field[], rows: result as unknown[][], header: undefined };
  }
  // A CALL gives a list of results, and its status last.
  const results = result as unknown[];
  const all = (fields as (Field[] | undefined)[]).flatMap((item, i) =>
    item ? { fields: item, rows: results[i] as unknown[][] } : [],
  );
  const header = results.findLast((item) => !Array.isArray(item)) as ResultSetHeader | undefined;
  return { fields: all[0]?.fields, rows: all[0]?.rows ?? [], header, all };
}

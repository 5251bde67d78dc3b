import type { Row } from '../../column.js';
import { ROWS_IN_A_PART } from '../../values/columns.js';

/** A value as it travels: text, or bytes in the binary format. */
export type WireValue = string | Buffer | null;

/** The messages that pg lets a Submittable send. */
export interface Messages {
  readonly stream: { cork(): void; uncork(): void };
  parse(message: { name?: string; text: string; types?: readonly number[] }): void;
  bind(message: { statement?: string; portal?: string; values?: readonly WireValue[] }): void;
  describe(message: { type: 'S' | 'P'; name: string }): void;
  execute(message?: { portal: string; rows?: number }): void;
  close(message: { type: 'S' | 'P'; name: string }): void;
  sync(): void;
  sendCopyFail(reason: string): void;
}

/** A column, as the server describes it. */
export interface Field {
  readonly name: string;
  readonly dataTypeID: number;
  readonly dataTypeModifier: number;
}

/** What pg reports: the server's error, with a `severity`, or the socket's. */
export interface PgError extends Error {
  readonly code?: string;
  readonly severity?: string;
  readonly routine?: string;
  readonly position?: string;
  readonly hint?: string;
  readonly where?: string;
}

/** A statement that has completed. Its rows are those of the exchange up to `end`. */
export interface Completion {
  readonly tag: string;
  readonly end: number;
}

/** Called when the `rows` of an exchange hold a part. It is called again only if it takes them out. */
export type OnPart = (exchange: Exchange) => void;

/**
 * One round trip: any number of messages, one Sync, and all that the server answers. It is a Submittable, so cells
 * reach it as text, whatever type parsers the application has given pg.
 */
export class Exchange {
  readonly rows: Row[] = [];
  fields: readonly Field[] | undefined = undefined;
  parameterTypes: readonly number[] = [];
  /** The tag of the last statement that completed, such as `INSERT 0 3`. */
  tag = '';
  /** Whether the portal has more rows. */
  suspended = false;
  /** How many Parse and Bind messages succeeded. They tell whether an error came before anything ran. */
  parsed = 0;
  bound = 0;
  error: PgError | undefined = undefined;
  submitted = false;
  /** pg sets this under `query_timeout`, and keeps a timer until it is called. */
  callback: (() => void) | undefined = undefined;
  readonly #write: (out: Messages) => void;
  readonly #completions: Completion[] | undefined;
  readonly #onPart: OnPart | undefined;

  constructor(write: (out: Messages) => void, completions?: Completion[], onPart?: OnPart) {
    this.#write = write;
    this.#completions = completions;
    this.#onPart = onPart;
  }

  submit(out: Messages): void {
    this.submitted = true;
    out.stream.cork();
    try {
      this.#write(out);
      out.sync();
    } finally {
      out.stream.uncork();
    }
  }

  handleRowDescription(message: { fields: Field[] }): void {
    this.fields = message.fields;
  }

  handleDataRow(message: { fields: Row }): void {
    if (this.rows.push(message.fields) === ROWS_IN_A_PART) this.#onPart?.(this);
  }

  handleCommandComplete(message: { text: string }): void {
    this.tag = message.text;
    this.#completions?.push({ tag: message.text, end: this.rows.length });
  }

  handlePortalSuspended(): void {
    this.suspended = true;
  }

  handleError(error: PgError): void {
    // Any other error either ends the connection, which `Wire` sees, or is a time-out from pg's global defaults.
    if (error.severity !== undefined) this.error ??= error;
  }

  handleCopyInResponse(out: Messages): void {
    out.sendCopyFail('a mapped statement has no input for COPY FROM STDIN');
    // The server discards a Sync that arrives during COPY.
    out.sync();
  }

  handleCopyData(): void {}
  handleEmptyQuery(): void {}
  /** pg skips this after an error, so `Wire` listens for the message itself. */
  handleReadyForQuery(): void {}
}

/** Adds a statement without values to an exchange. It replaces the unnamed statement. */
export function writeCommand(out: Messages, text: string): void {
  out.parse({ text });
  out.bind({});
  out.execute();
}

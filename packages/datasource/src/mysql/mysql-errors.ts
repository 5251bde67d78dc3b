import { PersistenceError } from '@tybatis/errors';
import { connectionFailed, databaseError, type DatabaseErrorCode } from '../driver/errors.js';

/** What mysql2 throws. `errno` is the server's number, or a negative one from the system. */
export interface MysqlError extends Error {
  readonly code?: string | undefined;
  readonly errno?: number | undefined;
  readonly sqlState?: string | undefined;
  readonly fatal?: boolean | undefined;
}

/** The `code` of the error that ends a connection whose server has been silent for too long. */
export const SILENT_SERVER = 'SOCKET_TIMEOUT';

const NUMBERS: [DatabaseErrorCode, number[]][] = [
  ['UNIQUE_VIOLATION', [1022, 1062, 1169, 1586, 1859]],
  ['FOREIGN_KEY_VIOLATION', [1216, 1217, 1451, 1452]],
  ['NOT_NULL_VIOLATION', [1048, 1263, 1364]],
  ['CHECK_VIOLATION', [3819]],
  ['DEADLOCK', [1213]],
  ['SERIALIZATION_FAILURE', [1020, 3101]],
  ['TIMEOUT', [1205, 1969, 3024, 3572]],
  ['CONNECTION_LOST', [1053, 1152, 1153, 1927, 3169]],
  ['STALE_STATEMENT', [1243, 1615]],
];
const CODES = new Map(NUMBERS.flatMap(([code, numbers]) => numbers.map((errno) => [errno, code] as const)));
/** MySQL gives this number another meaning, and another SQLSTATE. */
const MARIADB_CHECK = 4025;
/** MySQL has dropped an idle client. MariaDB gives this number to a mistake in CREATE TRIGGER. */
const IDLE_TOO_LONG = 4031;
const INTERRUPTED = 1317;
const ACCESS_DENIED = new Set([1044, 1045, 1130, 1698, 1820, 1862, 3118, 4151]);
export const UNKNOWN_DATABASE = 1049;
/** The account lacks a right on a table, or on a column. */
export const ACCESS_REFUSED = new Set([1142, 1143]);

/** The places where the server shows a value, often respelled. */
const SHOWN_VALUES = [
  /(entry ')[^]*(' for key)/,
  /(value:? ')[^]*(' for (?:column|function))/,
  /(value:? ')(?![^]*' for (?:column|function))[^]*(')/,
  /((?:out of range in|character string:|to the value of) ')[^]*(')/,
];

export function codeOf({ code, errno = 0, sqlState, fatal, message }: MysqlError): DatabaseErrorCode {
  if (code === SILENT_SERVER) return 'TIMEOUT';
  if (fatal || (errno === IDLE_TOO_LONG && message.includes('wait_timeout'))) return 'CONNECTION_LOST';
  if (errno === MARIADB_CHECK && sqlState === '23000') return 'CHECK_VIOLATION';
  return CODES.get(errno) ?? 'SQL_ERROR';
}

export function statementError(error: unknown, sql?: string, values?: readonly unknown[]): PersistenceError {
  if (error instanceof PersistenceError) return error;
  const cause = error as MysqlError;
  let message = SHOWN_VALUES.reduce((text, place) => text.replace(place, '$1…$2'), cause.message);
  if (cause.errno === 1295 || (cause.errno === 1064 && message.includes("near '?"))) {
    message +=
      '. The server takes no parameter here: write the text into the statement, or use ${} for text that you trust.';
  }
  return databaseError(codeOf(cause), message, { cause, sql, sqlState: cause.sqlState || undefined, values });
}

/** A look-up that the server refuses only leaves something unknown. A lost connection or transaction is the caller's concern. */
export function unlessRefused(error: PersistenceError): undefined {
  if (error.code !== 'SQL_ERROR' || wasKilled(error)) throw error;
}

/** Whether a KILL QUERY, ours or an administrator's, is why a statement failed. */
export function wasKilled({ cause }: PersistenceError): boolean {
  return (cause as MysqlError | undefined)?.errno === INTERRUPTED;
}

export function connectError(cause: MysqlError, target: string): PersistenceError {
  const { code, errno = 0 } = cause;
  if (code === SILENT_SERVER)
    return connectionFailed('CONNECT_TIMEOUT', target, cause, 'Check the address, or raise connectTimeout.');
  if (errno === UNKNOWN_DATABASE)
    return connectionFailed('UNKNOWN_DATABASE', target, cause, 'Create it, or correct the URL.');
  if (ACCESS_DENIED.has(errno))
    return connectionFailed('AUTHENTICATION_FAILED', target, cause, 'Check the username and password.');
  if (code === 'PUBLIC_KEY_RETRIEVAL_NOT_ALLOWED') {
    const advice = 'In a URL, these are sslMode, serverRSAPublicKeyFile and allowPublicKeyRetrieval.';
    return connectionFailed('CONNECTION_FAILED', target, cause, advice);
  }
  const advice = code?.includes('SSL') ? "Check sslMode and sslCa against the server's TLS set-up." : '';
  return connectionFailed('CONNECTION_FAILED', target, cause, advice);
}

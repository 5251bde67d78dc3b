import { DataSourceError } from '@tybatis/errors';
import type * as Mysql from 'mysql2';
import type { IsolationLevel } from '../connection.js';
import { lazyDriver, rethrow } from '../driver/load-driver.js';
import type { MysqlChannel } from './mysql-channel.js';

/** An open connection, and what is known of its other end. */
export interface MysqlSession {
  readonly channel: MysqlChannel;
  readonly typed: Mysql.TypedParameter;
  readonly mariadb: boolean;
  /** Whether the server has INSERT … RETURNING, as MariaDB does from 10.5. */
  readonly returning: boolean;
  /**
   * Whether a prepared CALL answers with its OUT parameters, as it does with the flag PS_MULTI_RESULTS. Only MariaDB may
   * have that flag: MySQL does not announce the status that follows them, so mysql2 takes it for the next answer.
   */
  readonly sendsOutputs: boolean;
  /** The level of a transaction that names none, where the session's own cannot be set to it. */
  readonly isolation?: IsolationLevel | undefined;
  /** Stops the statement that the connection runs. See `killQuery`. */
  readonly kill: (wanted?: () => boolean) => Promise<boolean>;
  /** Ends the loan of a connection that belongs to the application's pool. */
  readonly giveBack?: (reusable: boolean) => Promise<void>;
}

/** What does not change while a connection is open. */
export interface ServerFacts {
  readonly identity: string;
  readonly mariadb: boolean;
  readonly returning: boolean;
}

export type MysqlModule = Pick<typeof Mysql, 'createConnection' | 'escapeId' | 'TypedParameter'>;

const IDENTITY = "concat(@@hostname, ':', @@port, ':', @@server_id)";
const loadDriver = lazyDriver('mysql2', async () => (await import('mysql2').catch(rethrow)).default);

export async function loadMysql(): Promise<MysqlModule> {
  const mysql = await loadDriver();
  if (mysql.TypedParameter) return mysql;
  throw new DataSourceError('DRIVER_BROKEN', 'This version of mysql2 is too old. Run: npm install mysql2@latest');
}

export async function readServerFacts(channel: MysqlChannel): Promise<ServerFacts> {
  const { rows } = await channel.query(`SELECT version(), ${IDENTITY}`);
  const [version, identity] = rows[0]!.map(String);
  const [, major, minor] = /(\d+)\.(\d+)\.\d+(?:-\d+)?-MariaDB/.exec(version!) ?? [];
  return {
    identity: identity!,
    mariadb: /MariaDB/.test(version!),
    returning: Number(major) * 100 + Number(minor) >= 1005,
  };
}

/**
 * Sends KILL QUERY on a connection of its own, if it is still `wanted` once that is open. It never fails: at worst the
 * statement runs on. It gives `false` if the KILL went out and got no answer, so that it may yet hit any statement.
 */
export async function killQuery(
  open: () => Promise<MysqlChannel>,
  { identity, threadId }: { readonly identity: string; readonly threadId: number },
  wanted: () => boolean = () => true,
): Promise<boolean> {
  let channel: MysqlChannel | undefined;
  let sent = false;
  try {
    channel = await open();
    const { rows } = await channel.query(`SELECT ${IDENTITY}`);
    // Behind a load balancer this may be another server, where the number belongs to someone else.
    sent = String(rows[0]![0]) === identity && wanted();
    if (sent) await channel.query(`KILL QUERY ${threadId}`);
  } catch {
    // The connection has ended, or the server takes no further one.
  }
  const unanswered = sent && channel?.lost !== undefined;
  await channel?.close();
  return !unanswered;
}

import { connect } from 'node:net';
import type * as Mysql from 'mysql2';
import { MysqlChannel } from './mysql-channel.js';
import { connectError, type MysqlError, UNKNOWN_DATABASE } from './mysql-errors.js';
import type { MysqlOptions } from './mysql-options.js';
import { killQuery, loadMysql, type MysqlModule, type MysqlSession, readServerFacts } from './mysql-session.js';

/** How long a server that had no TLS is not asked again. Each refusal costs a connection and a line in its log. */
const PLAIN_FOR = 60_000;

/** Opens connections to one server. */
export class MysqlServer {
  readonly #options: MysqlOptions;
  #plainUntil = 0;
  /** What the server was the last time. A flag depends on it, and is set before the server can be asked. */
  #mariadb = true;

  constructor(options: MysqlOptions) {
    this.#options = options;
  }

  async connect(): Promise<MysqlSession> {
    const mysql = await loadMysql();
    const { address, setUp, socketTimeout } = this.#options;
    let channel: MysqlChannel | undefined;
    try {
      let sendsOutputs = this.#mariadb;
      channel = await this.#openDatabase(mysql, sendsOutputs);
      let facts = await readServerFacts(channel);
      if (sendsOutputs && !facts.mariadb) {
        await channel.close();
        channel = await this.#openDatabase(mysql, (sendsOutputs = false));
        facts = await readServerFacts(channel);
      }
      const { identity, mariadb, returning } = facts;
      this.#mariadb = mariadb;
      for (const sql of setUp) await channel.query(sql);
      const { threadId } = channel;
      channel.limitSilence(socketTimeout);
      return {
        channel,
        typed: mysql.TypedParameter,
        mariadb,
        returning,
        sendsOutputs,
        kill: (wanted) => killQuery(() => this.#open(mysql, undefined), { identity, threadId }, wanted),
      };
    } catch (error) {
      await channel?.close();
      throw connectError(
        error as MysqlError,
        `MySQL at ${'path' in address ? address.path : `${address.host}:${address.port}`}`,
      );
    }
  }

  async #openDatabase(mysql: MysqlModule, sendsOutputs: boolean): Promise<MysqlChannel> {
    const { driver, createDatabase } = this.#options;
    try {
      return await this.#open(mysql, driver.database, sendsOutputs);
    } catch (error) {
      if (!createDatabase || (error as MysqlError).errno !== UNKNOWN_DATABASE) throw error;
    }
    const channel = await this.#open(mysql, undefined);
    const sql = `CREATE DATABASE IF NOT EXISTS ${mysql.escapeId(driver.database, true)}`;
    await channel.query(sql).finally(() => channel.close());
    return this.#open(mysql, driver.database, sendsOutputs);
  }

  async #open(mysql: MysqlModule, database: string | undefined, sendsOutputs = false): Promise<MysqlChannel> {
    const { address, keepAlive, driver, tls, connectTimeout } = this.#options;
    const ssl = Date.now() < this.#plainUntil ? undefined : (tls?.ssl as Mysql.SslOptions | undefined);
    const stream = connect({ ...address, noDelay: true, keepAlive, keepAliveInitialDelay: 60_000 });
    // mysql2 gives TLS no name for an IP address. Node then reads this field, or checks the certificate for "localhost".
    if ('host' in address) Object.assign(stream, { _host: address.host });
    const flags = sendsOutputs ? [...driver.flags!, 'PS_MULTI_RESULTS'] : driver.flags;
    const options = { ...driver, flags, database, ssl, stream, disableEval: !canCompile() };
    const channel = new MysqlChannel(mysql.createConnection(options), stream);
    channel.limitSilence(connectTimeout);
    try {
      await channel.handshake();
      return channel;
    } catch (error) {
      await channel.close();
      if (!ssl || !tls?.optional || (error as MysqlError).code !== 'HANDSHAKE_NO_SSL_SUPPORT') throw error;
    }
    this.#plainUntil = Date.now() + PLAIN_FOR;
    return this.#open(mysql, database, sendsOutputs);
  }
}

/** False under --disallow-code-generation-from-strings, where the driver must read rows without generated code. */
function canCompile(): boolean {
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval
    return typeof new Function('') === 'function';
  } catch {
    return false;
  }
}

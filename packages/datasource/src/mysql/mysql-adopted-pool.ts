import { DataSourceError, PersistenceError } from '@tybatis/errors';
import type { Connection, ConnectionOptions, Pool, PoolConnection } from 'mysql2';
import type { ConnectionSettings, Connector } from '../driver/driver.js';
import { refuseOptionsBesidePool } from '../options/application-pool.js';
import { invalidOption } from '../options/option-values.js';
import { MysqlChannel, type Transport } from './mysql-channel.js';
import { MysqlConnection, shareBetweenConnections } from './mysql-connection.js';
import { connectError, type MysqlError } from './mysql-errors.js';
import { cellOptions, readMysqlOptions } from './mysql-options.js';
import {
  killQuery,
  loadMysql,
  type MysqlModule,
  type MysqlSession,
  readServerFacts,
  type ServerFacts,
} from './mysql-session.js';
import { AUTOCOMMIT, IN_TRANSACTION } from './mysql-transaction.js';

/** A connection's options, as the driver has resolved them. */
type Config = ConnectionOptions & { readonly clientFlags: number };

const FOUND_ROWS = 0x2;
const PS_MULTI_RESULTS = 0x40000;
/** How long a connection that sends KILL may wait for the server. */
const KILLER_PATIENCE = 10_000;
/** What it takes to open one more connection like those of the pool. */
const LOGIN = `host port socketPath localAddress stream ssl user password password2 password3 passwordSha1 authPlugins
  authSwitchHandler insecureAuth enableCleartextPlugin allowPublicKeyRetrieval serverPublicKey disableEval`.split(
  /\s+/,
);

const factsOf = new WeakMap<PoolConnection, ServerFacts>();

/** Borrows from a mysql2 pool, of the callback or the promise kind. */
export function adoptPool(given: object, settings: ConnectionSettings): Connector {
  refuseOptionsBesidePool(settings.options, ['tinyInt1isBit', 'zeroDateTimeBehavior', 'allowMultiQueries']);
  const options = readMysqlOptions(settings);
  const pool = ('pool' in given ? given.pool : given) as Pool;
  const { connectionConfig: config } = pool.config as { connectionConfig: Config };
  if (!(config.clientFlags & FOUND_ROWS))
    throw invalidOption(
      'pool',
      'one that counts the rows that an update matches',
      ' Remove "-FOUND_ROWS" from its flags.',
    );
  const shared = shareBetweenConnections(options, settings.statementCacheSize);
  return {
    allowMultiQueries: options.allowMultiQueries,
    async connect() {
      const mysql = await loadMysql();
      try {
        return new MysqlConnection(await borrow(mysql, pool, settings), shared);
      } catch (error) {
        if (error instanceof PersistenceError) throw error;
        const { code, message } = error as MysqlError;
        if (code === 'POOL_CONNLIMIT' || code === 'POOL_ENQUEUELIMIT') {
          const reason = `The application's pool refused: ${message} Raise its connectionLimit or its queueLimit.`;
          throw new DataSourceError('POOL_EXHAUSTED', reason, { cause: error });
        }
        throw connectError(error as MysqlError, `MySQL at ${config.socketPath ?? `${config.host}:${config.port}`}`);
      }
    },
  };
}

async function borrow(mysql: MysqlModule, pool: Pool, settings: ConnectionSettings): Promise<MysqlSession> {
  for (let retries = pool.config.connectionLimit || 10; ; retries--) {
    const connection = await new Promise<PoolConnection>((resolve, reject) =>
      pool.getConnection((error, granted) => (error ? reject(error) : resolve(granted))),
    );
    try {
      return await takeOver(mysql, connection, settings);
    } catch (error) {
      // Each of its idle connections may have died unnoticed.
      if (!(error as MysqlError).fatal || retries === 0) throw error;
    }
  }
}

/** Makes the connection behave as one of our own until it is given back. */
async function takeOver(
  mysql: MysqlModule,
  connection: PoolConnection,
  settings: ConnectionSettings,
): Promise<MysqlSession> {
  const { config, threadId } = connection;
  const ours = {
    ...cellOptions(settings.timeZone),
    namedPlaceholders: false,
    queryFormat: undefined,
    infileStreamFactory: undefined,
  };
  const theirs = pick(config, Object.keys(ours));
  Object.assign(config, ours);
  const channel = channelOf(connection);
  if (settings.networkTimeout) channel.limitSilence(settings.networkTimeout);
  const sendsOutputs = ((config as Config).clientFlags & PS_MULTI_RESULTS) !== 0;
  let manualCommit = false;
  const giveBack = async (reusable: boolean): Promise<void> => {
    if (reusable && manualCommit) await channel.query('SET autocommit = 0').catch(() => channel.close());
    if (!reusable || channel.lost) {
      connection.destroy();
      return channel.close();
    }
    channel.detach();
    Object.assign(config, theirs);
    connection.release();
  };
  try {
    const { serverStatus } = (await channel.query('DO 0')).header!;
    if (serverStatus & IN_TRANSACTION) {
      const reason =
        "The application's pool lent a connection with an open transaction, which has now been rolled back. Commit or roll back before each release.";
      throw new DataSourceError('CONNECTION_FAILED', reason);
    }
    if (!factsOf.has(connection)) factsOf.set(connection, await examine(channel, sendsOutputs));
    manualCommit = !(serverStatus & AUTOCOMMIT);
    if (manualCommit) await channel.query('SET autocommit = 1');
  } catch (error) {
    await giveBack(false);
    throw error;
  }
  const { identity, mariadb, returning } = factsOf.get(connection)!;
  return {
    channel,
    typed: mysql.TypedParameter,
    mariadb,
    returning,
    sendsOutputs,
    isolation: settings.isolation,
    kill: (wanted) => killQuery(() => openBeside(mysql, config), { identity, threadId }, wanted),
    giveBack,
  };
}

async function examine(channel: MysqlChannel, sendsOutputs: boolean): Promise<ServerFacts> {
  const { rows } = await channel.query(
    'SELECT @@character_set_client, @@character_set_connection, @@character_set_results',
  );
  // In any other character set, the server turns what does not fit into question marks.
  if (!rows[0]!.every((name) => name === null || name === 'utf8mb4'))
    throw invalidOption('pool', 'one whose connections use utf8mb4', ' Remove its "charset", or set that to utf8mb4.');
  const facts = await readServerFacts(channel);
  if (facts.mariadb || !sendsOutputs) return facts;
  const advice = ' With it, mysql2 misreads what MySQL answers to a CALL. Remove it from the flags.';
  throw invalidOption('pool', 'one without the flag PS_MULTI_RESULTS', advice);
}

/** The connection is none of the pool's, so it needs no free place there. */
async function openBeside(mysql: MysqlModule, config: ConnectionOptions): Promise<MysqlChannel> {
  const login = pick(config, LOGIN);
  // One stream cannot carry two connections. A function makes another.
  if (login.stream && typeof login.stream !== 'function') throw new Error('The pool has a single stream.');
  const channel = channelOf(mysql.createConnection({ ...login, rowsAsArray: true, connectTimeout: KILLER_PATIENCE }));
  await channel.handshake();
  channel.limitSilence(KILLER_PATIENCE);
  return channel;
}

function channelOf(connection: Connection): MysqlChannel {
  return new MysqlChannel(connection, (connection as Connection & { stream: Transport }).stream);
}

function pick(config: ConnectionOptions, names: readonly string[]): ConnectionOptions {
  return Object.fromEntries(names.map((name) => [name, (config as Record<string, unknown>)[name]]));
}

import { tokenizeSql } from '@tybatis/parsing';
import type { ConnectionOptions } from 'mysql2';
import type { ConnectionSettings } from '../driver/driver.js';
import { invalidOption, type OptionValues } from '../options/option-values.js';
import { readUrlOptions, unsupportedOption } from '../options/url-options.js';
import type { TimeZone } from '../values/time-zone.js';
import { driverZone, type ValueOptions } from './mysql-columns.js';
import { readPemFile, readTls, TLS_OPTIONS, type TlsPlan } from './mysql-tls.js';

const names = (list: string): string[] => list.trim().split(/\s+/);
const JAVA_CLASS = 'It names a Java class. Remove it; a tybatis plugin can watch or change statements.';
const CIPHERS = 'Remove it, and limit the ciphers on the server or with node --tls-cipher-list.';
const STORE =
  'Export the certificate with "keytool -exportcert -rfc", give that file as sslCa, and remove this option.';
const PLUGINS = "Remove it, and choose the account's authentication plugin on the server.";

/** The options of Connector/J and of MariaDB Connector/J. */
export const MYSQL_URL_OPTIONS = {
  working: [
    ...TLS_OPTIONS,
    'allowMultiQueries',
    'allowPublicKeyRetrieval',
    'serverRSAPublicKeyFile',
    'connectTimeout',
    'socketTimeout',
    'netTimeoutForStreamingResults',
    'tcpKeepAlive',
    'useCompression',
    'localSocket',
    'socketPath',
    'createDatabaseIfNotExist',
    'connectionCollation',
    'sessionVariables',
    'initSql',
    'forceConnectionTimeZoneToSession',
    'useAffectedRows',
    'tinyInt1isBit',
    'zeroDateTimeBehavior',
  ],
  withoutEffect: names(`
    useUnicode characterEncoding characterSetResults charset autoReconnect autoReconnectForPools maxReconnects
    initialTimeout failOverReadOnly useServerPrepStmts cachePrepStmts prepStmtCacheSize prepStmtCacheSqlLimit
    cacheCallableStmts cacheResultSetMetadata cacheServerConfiguration rewriteBatchedStatements useBulkStmts
    useCursorFetch defaultFetchSize useLocalSessionState useLocalTransactionState elideSetAutoCommits
    alwaysSendSetIsolation maintainTimeStats useLegacyDatetimeCode useJDBCCompliantTimezoneShift useTimezone
    preserveInstants yearIsDateType transformedBitIsBoolean jdbcCompliantTruncation useOldAliasMetadataBehavior
    nullCatalogMeansCurrent nullDatabaseMeansCurrent nullNamePatternMatchesAll useInformationSchema databaseTerm
    remarks useMysqlMetadata noAccessToProcedureBodies pinGlobalTxToPhysicalConnection allowLoadLocalInfile
    allowLocalInfile allowUrlInLocalInfile autoDeserialize maxAllowedPacket tcpNoDelay connectionAttributes
    profileSQL logger logSlowQueries permitMysqlScheme`),
  refused: {
    socketFactory: 'It names a Java class. Connect through a local proxy, or give localSocket.',
    socksProxyHost: 'Connect through a local tunnel instead.',
    queryInterceptors: JAVA_CLASS,
    statementInterceptors: JAVA_CLASS,
    propertiesTransform: JAVA_CLASS,
    trustCertificateKeyStorePassword: STORE,
    trustCertificateKeyStoreType: STORE,
    trustStorePassword: STORE,
    trustStoreType: STORE,
    tlsCiphersuites: CIPHERS,
    enabledSSLCipherSuites: CIPHERS,
    authenticationPlugins: PLUGINS,
    defaultAuthenticationPlugin: PLUGINS,
    disabledAuthenticationPlugins: PLUGINS,
    restrictedAuth: PLUGINS,
    credentialType: 'Give the password as the "password" option.',
    timezone: 'Write serverTimezone, and add forceConnectionTimeZoneToSession=true to set the session to it.',
  },
} as const;
type Options = OptionValues<(typeof MYSQL_URL_OPTIONS.working)[number]>;

/** The settings, as the MySQL folder needs them. It holds the password. */
export interface MysqlOptions extends ValueOptions {
  readonly address: { readonly host: string; readonly port: number } | { readonly path: string };
  readonly driver: ConnectionOptions;
  readonly tls: TlsPlan | undefined;
  /** Run on each new connection. */
  readonly setUp: readonly string[];
  readonly connectTimeout: number;
  readonly socketTimeout: number;
  readonly keepAlive: boolean;
  readonly createDatabase: boolean;
  readonly allowMultiQueries: boolean;
}

export function readMysqlOptions(settings: ConnectionSettings): MysqlOptions {
  const options = readUrlOptions(settings.options, MYSQL_URL_OPTIONS);
  const { hosts, scheme, jdbc, database } = settings.url;
  if (hosts.length > 1) throw invalidOption('url', 'that of one MySQL server', ' For failover, name a proxy.');
  const { host = 'localhost', port = 3306 } = hosts[0] ?? {};
  const path = options.string('localSocket') ?? options.string('socketPath');
  const mariadb = scheme === 'mariadb';
  const flags = ['-LOCAL_FILES'];
  if (options.boolean('useAffectedRows')) flags.push('-FOUND_ROWS');
  // Connector/J leaves it off, and with it `insert into position (…)` is a call of a function.
  if (jdbc && !mariadb) flags.push('-IGNORE_SPACE');
  return {
    address: path ? { path } : { host, port },
    driver: {
      ...(path ? { socketPath: path } : { host, port }),
      user: settings.username,
      password: settings.password,
      database: database || undefined,
      charset: 'UTF8MB4_GENERAL_CI',
      flags,
      compress: options.boolean('useCompression'),
      allowPublicKeyRetrieval: options.boolean('allowPublicKeyRetrieval'),
      serverPublicKey: readPemFile(options, 'serverRSAPublicKeyFile'),
      connectTimeout: 0,
      ...cellOptions(settings.timeZone),
    },
    tls: readTls(options, mariadb),
    setUp: setUpStatements(options, settings),
    connectTimeout: options.integer('connectTimeout') ?? 10_000,
    socketTimeout: settings.networkTimeout ?? options.integer('socketTimeout') ?? 0,
    keepAlive: options.boolean('tcpKeepAlive') ?? true,
    createDatabase: options.boolean('createDatabaseIfNotExist') ?? false,
    allowMultiQueries: options.boolean('allowMultiQueries') ?? false,
    timeZone: settings.timeZone,
    tinyInt1isBit: options.boolean('tinyInt1isBit') ?? true,
    zeroDates:
      options.choice('zeroDateTimeBehavior', ['EXCEPTION', 'CONVERT_TO_NULL', 'ROUND']) ??
      (mariadb ? 'CONVERT_TO_NULL' : 'EXCEPTION'),
  };
}

/** Every option of mysql2 that decides what a row looks like. */
export function cellOptions(zone: TimeZone): ConnectionOptions {
  return {
    rowsAsArray: true,
    nestTables: false,
    typeCast: true,
    supportBigNumbers: true,
    bigNumberStrings: false,
    decimalNumbers: false,
    dateStrings: true,
    timezone: driverZone(zone),
    jsonStrings: true,
  };
}

function setUpStatements(options: Options, { timeZone, isolation }: ConnectionSettings): string[] {
  const collation = options.string('connectionCollation');
  if (collation !== undefined && !/^\w+$/.test(collation))
    throw invalidOption('connectionCollation', "a collation's name");
  // Naming only the character set chooses the server's own collation for it, which its tables most likely have.
  const variables = [collation ? `collation_connection = '${collation}'` : 'character_set_connection = utf8mb4'];
  // The server drops a client that reads a stream slowly after net_write_timeout, 60 s by default.
  const patience = options.integer('netTimeoutForStreamingResults') ?? 600;
  if (patience > 0) variables.push(`net_write_timeout = ${patience}`);
  if (options.boolean('forceConnectionTimeZoneToSession')) {
    const zone = timeZone.id ?? new Intl.DateTimeFormat().resolvedOptions().timeZone;
    variables.push(`time_zone = '${zone === 'UTC' ? '+00:00' : zone}'`);
  }
  const own = options.string('sessionVariables');
  if (own) variables.push(withCommas(own));
  const statements = [`SET ${variables.join(', ')}, autocommit = 1`];
  if (isolation) statements.push(`SET SESSION TRANSACTION ISOLATION LEVEL ${isolation.replace('_', ' ')}`);
  const initSql = options.string('initSql');
  return initSql ? [...statements, initSql] : statements;
}

/** Connector/J takes `;` between variables as well as `,`. */
function withCommas(variables: string): string {
  const tokens = tokenizeSql(variables.replace(/[;,\s]+$/, ''), 'mysql');
  if (tokens.some(({ kind }) => kind === 'comment')) throw unsupportedOption('sessionVariables', 'Remove its comment.');
  return tokens.map(({ text }) => (text === ';' ? ',' : text)).join('');
}

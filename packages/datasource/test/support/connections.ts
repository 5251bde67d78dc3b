import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { expect } from 'chai';
import { createDataSource } from '@tybatis/datasource';
import type { Connection, DataSource, DataSourceOptions, ResultSet } from '@tybatis/datasource';
import { PersistenceError } from '@tybatis/errors';

export const decode = ({ columns, rows }: ResultSet) =>
  rows.map((row) => row.map((cell, i) => (cell === null || !columns[i]!.decode ? cell : columns[i]!.decode!(cell))));

export const select = async (connection: Connection, sql: string, ...values: unknown[]) =>
  decode(await connection.query({ sql }, values));

export const one = async (connection: Connection, sql: string, ...values: unknown[]) =>
  (await select(connection, sql, ...values))[0]![0];

export const run = async (connection: Connection, sql: string, ...values: unknown[]) =>
  (await connection.update({ sql }, values)).count;

/** The error of a call that must fail with one of the project's errors. */
export async function failure(call: () => unknown) {
  try {
    await call();
  } catch (error) {
    expect(error).to.be.instanceOf(PersistenceError);
    return error as PersistenceError;
  }
  return expect.fail('The call succeeded.');
}

export async function until(condition: () => unknown) {
  for (const deadline = Date.now() + 10_000; !(await condition()); await new Promise((done) => setTimeout(done, 10))) {
    if (Date.now() > deadline) expect.fail('The condition never held.');
  }
}

/** Opens data sources and connections that end with each test. */
export function useDataSources(url: () => string) {
  const sources: DataSource[] = [];
  afterEach(() => Promise.all(sources.splice(0).map((source) => source.close())));
  const source = (options: DataSourceOptions = {}) => {
    sources.push(createDataSource({ url: url(), closeTimeout: 0, ...options }));
    return sources.at(-1)!;
  };
  return { source, open: async (options?: DataSourceOptions) => source(options).getConnection() };
}

/** A loopback proxy in front of a test server, whose connections can be cut. */
export async function startProxy(url: string) {
  const target = new URL(url);
  const sockets = new Set<Socket>();
  const server = createServer((client) => {
    const port = Number(target.port) || (target.protocol.startsWith('postgres') ? 5432 : 3306);
    const upstream = connect({ port, host: target.hostname, noDelay: true });
    for (const socket of [client, upstream]) {
      sockets.add(socket);
      socket.on('error', () => {}).on('close', () => (client.destroy(), upstream.destroy(), sockets.delete(socket)));
    }
    upstream.pipe(client);
    client.on('data', (data) => (proxy.cutAt?.test(data.toString('latin1')) ? client.destroy() : upstream.write(data)));
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const proxied = new URL(url);
  proxied.host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  // `cutAt` reads what is sent.
  if (proxied.protocol === 'mysql:') proxied.searchParams.set('sslMode', 'disabled');
  const proxy = {
    url: proxied.href,
    /** A connection is cut when its client sends this. */
    cutAt: undefined as RegExp | undefined,
    cut: () => sockets.forEach((socket) => socket.destroy()),
    close: () => new Promise((resolve) => (server.close(resolve), proxy.cut())),
  };
  return proxy;
}

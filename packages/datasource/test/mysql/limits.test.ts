import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import fc from 'fast-check';
import type { Connection, RunLimits } from '@tybatis/datasource';
import { onDatabases } from '../../../../integration-tests/support/databases.js';
import { decode, failure, one, run, until, useDataSources } from '../support/connections.js';
import { running } from './support.js';

onDatabases(
  'Limits on MySQL',
  (db) => {
    const { open } = useDataSources(() => db.url);
    const endless = {
      sql: `select /*+ NO_BNL() */ repeat('x', 500) from ${[...'abcdefghijklmnopqrstuvwxyz'].map((n) => `pair ${n}`)}`,
    };
    before(() =>
      db.exec(`create table log (n int); create table pair (id int primary key); insert into pair values (1), (2);
        create procedure slow(out a int) select sleep(9) from pair`),
    );
    beforeEach(() => db.exec('delete from log'));

    // On MySQL, a SLEEP that reads no table swallows a KILL, and its statement completes.
    const slow: Record<string, (c: Connection, limits: RunLimits) => unknown> = {
      query: (c, limits) => c.query({ sql: 'select sleep(9)' }, [], limits),
      'DO statement': (c, limits) => c.update({ sql: 'do sleep(9)' }, [], limits),
      update: (c, limits) => c.update({ sql: 'update pair set id = id + 2 + sleep(9)' }, [], limits),
      insert: (c, limits) => c.update({ sql: 'insert into log select sleep(9) from pair' }, [], limits),
      batch: (c, limits) => c.batch({ sql: 'delete from pair where sleep(?)' }, [[0], [9], [9]], limits),
      procedure: (c, limits) => c.call({ sql: '{call slow(?)}' }, [null], [{ mode: 'OUT' }], limits),
      function: (c, limits) => c.call({ sql: '{? = call sleep(9)}' }, [null], [{ mode: 'OUT' }], limits),
      stream: (c, limits) => c.stream({ sql: 'select sleep(9)' }, [], 1, limits).read(),
    };
    for (const [name, start] of Object.entries(slow)) {
      it(`stops a ${name} on the server, and keeps the transaction`, async () => {
        const c = await open({ poolMaximumActiveConnections: 1 });
        const id = await one(c, 'select connection_id()');
        await c.begin();
        await run(c, 'insert into log values (5)');
        const began = Date.now();
        expect((await failure(() => start(c, { timeoutMs: 20 }))).code).to.equal('TIMEOUT');
        expect(await running(db, id)).to.equal(false);
        const controller = new AbortController();
        setTimeout(() => controller.abort('why'), 20);
        const { signal } = controller;
        expect(await failure(() => start(c, { signal }))).to.include({ code: 'ABORTED', cause: 'why' });
        expect((await failure(() => start(c, { signal }))).code).to.equal('ABORTED');
        expect(Date.now() - began).to.be.below(8000);
        await c.commit();
        expect(await db.rows('select n from log union all select id from pair')).to.eql([{ n: 5 }, { n: 1 }, { n: 2 }]);
      });
    }

    it('stops a statement that waits for a lock to be prepared, or a chunk that waits for a row', async () => {
      const [c, rival] = [await open(), await open()];
      await rival.begin();
      await run(rival, 'insert into pair values (4)');
      const lists = [[3], [4], [5], [6]];
      const batch = () => c.batch({ sql: 'insert into pair values (?)' }, lists, { timeoutMs: 100 });
      expect((await failure(batch)).code).to.equal('TIMEOUT');
      await rival.rollback();
      await run(rival, 'lock tables pair write');
      expect((await failure(() => c.query({ sql: 'select * from pair' }, [], { timeoutMs: 20 }))).code).to.equal(
        'TIMEOUT',
      );
      await run(rival, 'unlock tables');
      expect(await one(c, 'select count(*) from pair')).to.equal(2);
    });

    it('times each read of a stream, and aborts one that nobody reads', async () => {
      const c = await open();
      const id = await one(c, 'select connection_id()');
      const controller = new AbortController();
      const stream = c.stream(endless, [], 10, { timeoutMs: 300, signal: controller.signal });
      await stream.read();
      await sleep(350);
      expect((await stream.read())!.rows).to.have.length(10);
      controller.abort();
      await until(async () => !(await running(db, id)));
      expect((await failure(() => stream.read())).code).to.equal('ABORTED');
      expect(await one(c, 'select sleep(0.01)')).to.equal(0);
    });

    it('tells the truth when a time-out races the end of a statement', async () => {
      const c = await open();
      const seen = new Set<string>();
      const outcome = async <T>(work: T | Promise<T>) => {
        const result = await Promise.resolve(work).catch(({ code }) => void expect(code).to.equal('TIMEOUT'));
        seen.add(result ? 'finished' : 'stopped');
        // A KILL that came late would cut this short.
        expect(await one(c, 'select sleep(0.002)')).to.equal(0);
        return result;
      };
      for (const [n, micros] of [
        0,
        200_000,
        ...fc.sample(fc.integer({ min: 2000, max: 12_000 }), { seed: 5, numRuns: 60 }),
      ].entries()) {
        const [limits, seconds] = [{ timeoutMs: 4 }, micros / 1e6];
        const read = await outcome(c.query({ sql: 'select sleep(?)' }, [seconds], limits));
        if (read) expect(decode(read)).to.eql([[0]]);
        const written = await outcome(
          c.update({ sql: 'insert into log select ? + 1000 * sleep(?) from pair where id < 2' }, [n, seconds], limits),
        );
        expect(await db.rows(`select n from log where n % 1000 = ${n}`)).to.eql(written ? [{ n }] : []);
      }
      expect([...seen]).to.have.members(['finished', 'stopped']);
    });

    it('gives up a connection whose server has gone silent, and says that a write may stand', async () => {
      const { hostname, port } = new URL(db.url);
      const sockets: Socket[] = [];
      let silent = false;
      const proxy = createServer((client) => {
        const server = connect(Number(port || 3306), hostname);
        sockets.push(
          client.on('error', () => {}),
          server.on('error', () => {}),
        );
        client.pipe(server).on('data', (data) => silent || client.write(data));
      });
      await new Promise<void>((resolve) => proxy.listen(0, '127.0.0.1', resolve));
      try {
        const url = Object.assign(new URL(db.url), { host: `127.0.0.1:${(proxy.address() as AddressInfo).port}` }).href;
        const [reader, writer, streamer] = [await open({ url }), await open({ url }), await open({ url })];
        const insert = { sql: 'insert into log values (1)' };
        await writer.update(insert, []);
        silent = true;
        const limits = { timeoutMs: 10 };
        const errors = await Promise.all([
          failure(() => reader.query({ sql: 'select 1' }, [], limits)),
          failure(() => writer.update(insert, [], limits)),
          failure(() => streamer.stream({ sql: 'select 1' }, [], 1, limits).read()),
        ]);
        expect(errors.map(({ code }) => code)).to.eql(['TIMEOUT', 'CONNECTION_LOST', 'TIMEOUT']);
        expect((await failure(() => one(reader, 'select 1'))).code).to.equal('CONNECTION_LOST');
      } finally {
        sockets.forEach((socket) => socket.destroy());
        proxy.close();
      }
    });
  },
  ['mysql'],
);

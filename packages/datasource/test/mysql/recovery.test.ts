import { connect, createServer, type AddressInfo } from 'node:net';
import { expect } from 'chai';
import { Transaction } from '../../src/transaction.js';
import { onDatabases } from '../../../../integration-tests/support/databases.js';
import { failure, run, select, useDataSources } from '../support/connections.js';
import { status } from './support.js';

const COM_STMT_EXECUTE = 0x17;

onDatabases(
  'MySQL after a change under a statement',
  (db) => {
    const { source, open } = useDataSources(() => db.url);
    const logged = async () => (await db.rows('select n from log order by n')).map(({ n }) => n);
    /** The proxy spoils the statement's id in this many executions, so that the server does not know it. */
    let spoil = 0;
    const proxy = createServer((client) => {
      const { hostname, port } = new URL(db.url);
      const server = connect({ port: Number(port || 3306), host: hostname, noDelay: true });
      for (const socket of [client, server])
        socket.on('error', () => {}).on('close', () => (client.destroy(), server.destroy()));
      server.pipe(client);
      client.on('data', (data: Buffer) => {
        if (data[3] === 0 && data[4] === COM_STMT_EXECUTE && spoil > 0 && spoil--) data.writeUInt32LE(0x7fffffff, 5);
        server.write(data);
      });
    });
    const proxied = () => {
      const host = `127.0.0.1:${(proxy.address() as AddressInfo).port}`;
      return open({ url: Object.assign(new URL(db.url), { host, search: 'sslMode=DISABLED' }).href });
    };
    before(async () => {
      await db.exec('create table log (n int); create procedure note(n int) insert into log values (n)');
      await new Promise<void>((resolve) => proxy.listen(0, '127.0.0.1', resolve));
    });
    after(() => void proxy.close());
    beforeEach(() => db.exec('delete from log'));

    it('prepares a stale statement again, and runs it once', async () => {
      const c = await proxied();
      await c.begin();
      await run(c, 'insert into log values (?)', 1);
      const before = await status(c, 'Com_stmt_prepare');
      spoil = 1;
      expect(await run(c, 'insert into log values (?)', 2)).to.equal(1);
      expect([spoil, await status(c, 'Com_stmt_prepare')]).to.eql([0, before + 1]);
      spoil = 1;
      expect((await c.stream({ sql: 'select n from log' }, [], 9).read())!.rows).to.eql([[1], [2]]);
      await c.commit();
      expect(await logged()).to.eql([1, 2]);
    });

    it('tries only twice, and never sends a procedure again', async () => {
      const c = await proxied();
      spoil = 2;
      expect((await failure(() => run(c, 'insert into log values (?)', 1))).code).to.equal('STALE_STATEMENT');
      spoil = 1;
      expect((await failure(() => run(c, 'call note(?)', 2))).code).to.equal('STALE_STATEMENT');
      await run(c, 'call note(?)', 3);
      expect(await logged()).to.eql([3]);
    });

    it('sees the new columns of a table that was altered', async () => {
      await db.exec('create table grown (a int); insert into grown values (1)');
      const c = await open();
      await select(c, 'select * from grown');
      await db.exec("alter table grown modify a text, add b date default '2024-05-06'");
      expect(await select(c, 'select * from grown')).to.eql([['1', '2024-05-06']]);
    });

    for (const sql of ['create table if not exists made (n int)', 'begin', 'lock tables log write']) {
      it(`keeps a write of several statements in which "${sql}" drops the savepoint`, async () => {
        const transaction = new Transaction(source(), {});
        const c = await transaction.connection();
        await transaction.atomically(async () => {
          for (const each of ['insert into log values (1)', sql, 'insert into log values (2)']) await run(c, each);
        });
        await transaction.commit();
        await run(c, 'unlock tables');
        expect(await logged()).to.eql([1, 2]);
      });
    }

    it('undoes what came after the DDL when such a write fails', async () => {
      const transaction = new Transaction(source(), {});
      const c = await transaction.connection();
      const script = [
        'insert into log values (1)',
        'drop table if exists made',
        'insert into log values (2)',
        'nonsense',
      ];
      await failure(() =>
        transaction.atomically(async () => {
          for (const each of script) await run(c, each);
        }),
      );
      await transaction.commit();
      expect(await logged()).to.eql([1]);
    });
  },
  ['mysql'],
);

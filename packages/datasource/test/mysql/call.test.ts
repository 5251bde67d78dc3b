import { expect } from 'chai';
import mysql from 'mysql2/promise';
import { onDatabases } from '../../../../integration-tests/support/databases.js';
import { failure, run, select, useDataSources } from '../support/connections.js';
import { call } from './support.js';

onDatabases(
  'A MySQL call',
  (db) => {
    let pool: mysql.Pool;
    const { open } = useDataSources(() => db.url);
    before(async () => {
      pool = mysql.createPool(db.url);
      await db.exec(`create table same (n int); insert into same values (1);
        create procedure same() select * from same;
        create procedure mixed(a int, out b varchar(9), inout c int) begin
          select a; select 1 from dual where false; select 2, 3; set b = 'é😀', c = c + a; update same set n = 1; end;
        create procedure typed(out a datetime(3), inout b decimal(9, 2), out c boolean, out d varbinary(9), out e bigint,
          out f bit(1), out g date, out h time, out i float, out j int, inout k datetime, out l double, out m int) begin
          set a = '2024-05-06 07:08:09.123', b = b + 1, c = true, d = 0xff00, e = 9007199254740993, f = 1,
            g = '2024-05-06', h = '07:08:09', i = 0.1, j = -7, k = k + interval 1 day, l = 0.1e0 + 0.2e0; end;
        create procedure fails(inout a int) signal sqlstate '45000' set message_text = 'no';
        create function twice(a int) returns int deterministic return a * 2`);
    });
    after(() => pool.end());

    for (const kind of ['its own connection', 'an adopted pool']) {
      describe(`on ${kind}`, () => {
        const connect = () =>
          open({ serverTimezone: 'UTC', ...(kind === 'an adopted pool' && { url: undefined, pool }) });

        for (const sql of ['{call mixed(?, ?, ?)}', ' { CALL `mixed` (?,?,/* c */ ?) } ', 'call mixed(?, ?, ?)']) {
          it(`gives every result and output of ${sql}`, async () => {
            expect(await call(await connect(), sql, 'IN OUT INOUT', 4, null, 5)).to.eql({
              results: [[[4]], [], [[2, 3]]],
              outputs: [undefined, 'é😀', 9],
              count: 1,
            });
          });
        }

        it('gives outputs their declared types', async () => {
          const modes = 'OUT INOUT OUT OUT OUT OUT OUT OUT OUT OUT INOUT OUT OUT';
          const values = Array(13).fill(null).with(1, '1.50').with(10, new Date('2024-01-01T01:02:03Z'));
          const { outputs } = await call(await connect(), `{call typed(${values.map(() => '?')})}`, modes, ...values);
          expect(outputs).to.eql([
            ...[new Date('2024-05-06T07:08:09.123Z'), '2.50', true, Buffer.from([255, 0]), 9007199254740993n, true],
            ...['2024-05-06', '07:08:09', 0.1, -7, new Date('2024-01-02T01:02:03Z'), 0.1 + 0.2, null],
          ]);
        });

        it('finds an output among literals, and beside one that the mapper calls IN', async () => {
          const c = await connect();
          expect((await call(c, '{call mixed(1 + ?, @b, ?)}', 'IN INOUT', 1, 5)).outputs).to.eql([undefined, 7]);
          const { results, outputs } = await call(c, '{call mixed(2, ?, ?)}', 'IN INOUT', null, 5);
          expect([results.length, outputs]).to.eql([3, [undefined, 7]]);
          expect((await call(c, '{call mixed(2, ?, ?)}', 'IN IN', null, 5)).results).to.have.length(3);
        });

        it("does not take rows from a table of the procedure's name for outputs", async () => {
          expect((await call(await connect(), '{call same}')).results).to.eql([[[1]]]);
        });

        it('calls functions, and runs any other statement as it is', async () => {
          const c = await connect();
          expect((await call(c, '{? = call twice(?)}', 'OUT IN', null, 21)).outputs).to.eql([42, undefined]);
          expect((await call(c, 'select ?', 'IN', 3)).results).to.eql([[[3]]]);
          expect((await call(c, 'update same set n = ?', 'IN', 1)).count).to.equal(1);
        });

        it('explains an output that cannot be one', async () => {
          const c = await connect();
          expect((await failure(() => call(c, 'select ?', 'OUT'))).message).to.include('Parameter 1 can receive no');
          const error = await failure(() => call(c, '{call mixed(?, ?, ?)}', 'OUT OUT INOUT'));
          expect(error.message).to.include('does not declare parameter 1');
          expect((await failure(() => call(c, '{call nope(?)}', 'OUT'))).message).to.include('does not exist');
        });

        it('leaves no value in a variable, even after a failure', async () => {
          const c = await connect();
          await run(c, 'set @b = null');
          await call(c, '{call mixed(?, ?, ?)}', 'IN OUT INOUT', 4, null, 5);
          expect(await failure(() => call(c, '{call fails(?)}', 'INOUT', 8))).to.include({ sqlState: '45000' });
          expect(await select(c, 'select @tybatis_out_0, @tybatis_out_1, @tybatis_out_2')).to.eql([[null, null, null]]);
        });
      });
    }
  },
  ['mysql'],
);

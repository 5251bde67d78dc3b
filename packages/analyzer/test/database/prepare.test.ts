import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createDataSource } from '@tybatis/datasource';
import { expect } from 'chai';
import { onDatabases } from '../../../../integration-tests/support/databases.js';
import type { Refusal } from '../../src/database/database.js';
import { openDatabase } from '../../src/database/open-database.js';
import { bound, opened } from './support.js';

onDatabases('prepare', (server) => {
  const state = opened(
    server,
    () => `create table author (id ${server.serial}, name varchar(40) not null, born date, active boolean);
      create table post (id ${server.serial}, author_id int not null, title varchar(80), score int);
      insert into author (name) values ('Ann');
      ${server.pick({
        sqlite: '',
        postgresql: `create procedure touch(n int) language sql as 'delete from author';
          create function twice(n int, out result int) language sql as 'select n * 2';`,
        mysql: `create procedure touch(n int) delete from author;
          create function twice(n int) returns int deterministic begin delete from author; return n * 2; end;`,
      })}`,
  );
  const prepare = (sql, ...values) => state.database.prepare(bound(sql, ...values));
  const only = (...names) => (names.includes(server.name) ? it : () => {});
  const accepts = async (sql, ...values) =>
    expect(await prepare(sql, ...values), sql).to.include({ outcome: 'accepted' });
  /** `^` stands before the place of the fault. */
  async function refuses(marked, kind, suggestion?) {
    const { refusal } = (await prepare(marked.replace('^', ''))) as { refusal: Refusal };
    expect(refusal, marked).to.include({ kind, offset: marked.indexOf('^') });
    if (suggestion) expect(refusal.suggestion, marked).to.equal(suggestion);
  }

  it('gives the labels of what it accepts', async () => {
    expect(await prepare('select id, name as who from author where id = ?')).to.eql({
      outcome: 'accepted',
      labels: ['id', 'who'],
    });
    if (server.isMysql) return;
    expect(await prepare('insert into author (name) values (?) returning id')).to.eql({
      outcome: 'accepted',
      labels: ['id'],
    });
    expect(await prepare('delete from post where id = ? returning title')).to.eql({
      outcome: 'accepted',
      labels: ['title'],
    });
  });

  it('executes nothing', async () => {
    const texts = ['delete from author', 'drop table author', 'truncate table author', "update author set name = 'x'"];
    for (const sql of [
      ...texts,
      '{call touch(?)}',
      'select id from post where id = twice(1)',
      'explain analyze delete from author',
    ])
      await prepare(sql);
    expect(await server.rows('select name from author')).to.eql([{ name: 'Ann' }]);
  });

  it('points at an unknown name, and suggests the near one', async () => {
    await refuses("select '😀', ?, ?, ^nmae from author where id = ?", 'unknown-column', 'name');
    await refuses('select a.id from author a join post p on ^p.autor_id = a.id', 'unknown-column', 'author_id');
    await refuses('select id from ^autor where id = ?', 'unknown-table', 'author');
    await refuses('update post set ^titel = ? where id = ?', 'unknown-column', 'title');
    await refuses('insert into post (author_id, ^titel) values (?, ?)', 'unknown-column', 'title');
    await refuses('select id from post where id = ? and ^nofn(?) = 1 and score = ? + ?', 'other');
  });

  it('chooses the occurrence that is wrong', async () => {
    await refuses(
      "select title, (select max(title) from post) from post union select 'title', ^title from author",
      'unknown-column',
    );
    await refuses(
      'select (select max(title) from post) as title from author where ^score = 1 and exists (select score from post)',
      'unknown-column',
    );
    await refuses('select a.id from author a, post p where p.id = 1 and ^id = 2', 'other');
    await refuses('select id from post where id = 1 and score = 2 and ^and title = ? and id = 3', 'syntax');
    await refuses(`select id from post\nwhere id = 1 and ^and ${'id = ? and '.repeat(20)} 1 = 1`, 'syntax');
    await refuses('select id from post ^where', 'syntax');
  });

  it('checks all of an insert from a select', async () => {
    await refuses(
      'insert into post (author_id, ^titel) select id, name as titel from author',
      'unknown-column',
      'title',
    );
    expect(await prepare('insert into post (author_id, title) select id from author')).to.include({
      outcome: 'refused',
    });
    expect(await prepare('insert into post select id, id, name, id, id from author')).to.include({
      outcome: 'refused',
    });
    if (!server.isMysql)
      await refuses(
        'insert into post (author_id) select id from author where id = 1 returning ^titel',
        'unknown-column',
      );
    await accepts('insert into post (author_id, title) select a.id, ? from author a join post p on p.id = a.id');
  });

  only('mysql')('checks what MariaDB passes over', async () => {
    const upsert = 'insert into post (author_id) select a.id from author a on duplicate key update';
    await refuses(`${upsert} ^titel = 1`, 'unknown-column', 'title');
    await refuses(`${upsert} title = ^a.nmae`, 'unknown-column', 'name');
    await refuses(`${upsert} title = values(^name)`, 'unknown-column');
    await accepts(`${upsert} title = concat(a.name, values(title), ?), score = default, author_id = post.id`);
    await accepts('insert into post (author_id) select ? on duplicate key update score = score + 1');
    await accepts('insert into post (author_id) (select id from post p) on duplicate key update score = p.score');
    await refuses('insert into post (score, ^score) select 1, 2', 'other');
    await refuses(
      'update post p join author a on a.id = p.author_id set p.title = ^a.nmae where a.id = ?',
      'unknown-column',
      'name',
    );
    await refuses(
      'update post p, author a set p.score = ?, title = (select ^nope from post) where a.id = ?',
      'unknown-column',
    );
    await refuses('update post set title = ^nope where id in (select id from post)', 'unknown-column');
    await accepts('update ignore post p, author a set p.score = default, title = a.name where a.id = ?');
    await refuses('delete from post where id > ? order by ^scor limit 1', 'unknown-column', 'score');
    await accepts('delete from post order by score desc limit ?');
    await accepts('set @n = 0; select @n := @n + 1 from post');
  });

  it('never refuses because of the type of a sample', async () => {
    const texts = [
      'select id from author where name = ? and id = ? and born > ? and active = ? limit ?',
      'select id from author where (? is null or id = ?) and id + ? > 1',
      'update post set score = case when id = ? then ? else ? end',
      'insert into post (author_id, title) select ?, ? union all select ?, ?',
      ...server.pick({
        sqlite: [],
        mysql: [],
        postgresql: [
          "select id from author where name like concat('%', ?, '%') and id = any(?) and born + ? > now()",
          "select ? + ?, date_trunc('day', ?), to_char(?, 'YYYY'), '{}'::jsonb ?? ?",
          'update author set active = case when id = ? then ? end',
        ],
      }),
    ];
    for (const sql of texts)
      for (const value of ['x', 1, 1.5, true, null, new Date(0), [1], {}]) await accepts(sql, ...Array(5).fill(value));
  });

  only('postgresql')('refuses what no value can cure, at its place', async () => {
    await refuses("select '{}'::jsonb ?? 'a', ? + ? from author where name ^= id", 'other');
  });

  it('prepares each of several statements', async () => {
    await accepts('delete from post where id = ?; delete from author where id = ?;');
    await refuses('delete from post where id = ?; delete from author where ^di = ?', 'unknown-column', 'id');
    expect(await prepare('create table fresh (a int); insert into fresh values (?)')).to.include({
      outcome: 'unchecked',
    });
    expect(await prepare('alter table post add extra int; select extra from post')).to.include({
      outcome: 'unchecked',
    });
    await refuses('create table fresh (a int); insert into fresh ^) (?)', 'syntax');
    expect(await prepare('drop table missing')).to.include({ outcome: 'unchecked' });
  });

  it('treats placeholders as the executor does', async () => {
    await accepts('select id from post /* ? */ where id = ?');
    await refuses("select id from post where title like '%^?%'", 'other');
    const stray = await state.database.prepare({ ...bound('select ?'), sql: 'select ?, ?' });
    expect(stray).to.nested.include({ 'refusal.offset': 10 });
    expect(await prepare(' -- nothing')).to.nested.include({ 'refusal.kind': 'syntax' });
  });

  only('postgresql', 'mysql')('looks up what TRUNCATE and CALL name', async () => {
    await accepts('truncate table post');
    await refuses('truncate table ^pots', 'unknown-table', 'post');
    await refuses('{call ^tuoch(?)}', 'other');
    await refuses('call ^touch(?, ?)', 'other');
    expect((await prepare('{call touch(?)}')).outcome).to.equal(server.name === 'mysql' ? 'unchecked' : 'accepted');
    const call = bound('{? = call twice(?)}');
    const parameterMappings = [{ property: 'a', mode: 'OUT' as const }, { property: 'b' }];
    expect(await state.database.prepare({ ...call, parameterMappings })).to.include({ outcome: 'accepted' });
    expect(await prepare('{call touch(?}')).to.include({ outcome: 'refused' });
  });

  only('sqlite')('prepares no pragma, and refuses procedures and named parameters', async () => {
    for (const sql of ['pragma query_only = on', '/* a */ EXPLAIN PRAGMA query_only = on']) {
      expect(await prepare(sql)).to.include({ outcome: 'unchecked' });
    }
    await new Promise(setImmediate);
    const connection = await state.source.getConnection();
    const { rows } = await connection.query({ sql: 'pragma query_only' }, []);
    connection.release();
    expect(rows).to.eql([[0]]);
    expect(await prepare('{call touch(?)}')).to.include({ outcome: 'refused' });
    expect(await prepare('select id from post where id = :id')).to.include({ outcome: 'refused' });
    await accepts("select ':id' from post where id = ?");
  });

  it('serves many callers from one connection, and gives it back', async () => {
    const source = createDataSource({ url: server.url, poolMaximumActiveConnections: 1 });
    const database = openDatabase(source);
    const texts = Array.from({ length: 200 }, (_, at) => `select ${at % 10 ? 'id' : 'di'}, ${at} from post`);
    const outcomes = await Promise.all(texts.map((sql) => database.prepare(bound(sql))));
    await source.close();
    expect(outcomes.filter(({ outcome }) => outcome === 'refused')).to.have.length(20);
  });
});

describe('openDatabase', () => {
  it('does not create a missing SQLite file', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'tybatis-'));
    const source = createDataSource({ url: `sqlite:${join(folder, 'missing.db')}` });
    const error = await openDatabase(source)
      .prepare(bound('select 1'))
      .catch((thrown) => thrown);
    const created = existsSync(join(folder, 'missing.db'));
    await source.close();
    rmSync(folder, { recursive: true });
    expect([error.code, created]).to.eql(['UNKNOWN_DATABASE', false]);
  });
});

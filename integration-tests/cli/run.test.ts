import { expect } from 'chai';
import { onDatabases } from '../support/databases.js';
import { mapper, scratch } from './scratch.js';

onDatabases('tybatis run', (database) => {
  const cli = scratch();
  const run = (body: string, ...argv: string[]) => {
    cli.write({ 'a.xml': mapper(body) });
    return cli.run(['run', 's', ...argv, '--mappers', 'a.xml', '--url', database.url]);
  };
  const names = async () => (await database.rows('select name from person order by id')).map(({ name }) => name);
  const ADD = "insert into person (name) values ('x')";
  beforeEach(() =>
    database.exec(`drop table if exists person; create table person (id ${database.serial}, name varchar(20), big bigint);
      insert into person (name, big) values ('张三', 9007199254740993), ('a\nb', null)`),
  );

  it('prints a table', async () => {
    const body = `<resultMap id="r" type="map"><id property="name" column="name"/><result property="big" column="big"/>
        <association property="key" javaType="map"><id property="id" column="id"/></association></resultMap>
      <select id="s" resultMap="r">select * from person order by id</select>`;
    expect((await run(body)).out.split('\n')).to.eql([
      'name |              big | key',
      '-----+------------------+---------',
      '张三 | 9007199254740993 | {"id":1}',
      'a\\nb |             NULL | {"id":2}',
      '2 rows',
      '',
    ]);
  });

  it('binds an integer past 2^53 exactly', async () => {
    const body = '<select id="s" resultType="string">select name from person where big = #{big}</select>';
    expect(JSON.parse((await run(body, '9007199254740993', '--json')).out).rows).to.eql(['张三']);
    expect((await run(body, '9007199254740992')).out).to.equal('0 rows\n');
  });

  it('rolls a write back unless --commit is given', async () => {
    const body = `<insert id="s" useGeneratedKeys="true" keyProperty="id">${ADD}</insert>`;
    expect((await run(body, '{}')).out).to.equal(
      'Parameter: {"id":3}\n1 row affected. Rolled back. Add --commit to keep it.\n',
    );
    cli.write({ 'tybatis.config.json': { transactionManager: 'MANAGED', settings: { defaultExecutorType: 'BATCH' } } });
    expect((await run(body, '{}')).out).to.contain('1 row affected. Rolled back.');
    if (!database.isMysql)
      expect((await run(`<select id="s" resultType="int">${ADD} returning id</select>`)).out).to.contain(
        'Rolled back.',
      );
    expect(await names()).to.have.length(2);
    expect((await run(body, '{}', '--commit')).out).to.contain('1 row affected. Committed.');
    expect(await names()).to.eql(['张三', 'a\nb', 'x']);
  });

  it('refuses what a rollback cannot undo, before it runs anything', async () => {
    const key = (sql: string) => `<selectKey keyProperty="k" resultType="int" order="AFTER">${sql}</selectKey>`;
    for (const body of [
      '<update id="s">/* first */ drop table person</update>',
      '<select id="s" resultType="int">truncate table person</select>',
      '<select id="s" resultType="int">call wipe()</select>',
      '<update id="s" statementType="CALLABLE">{call wipe()}</update>',
      `<insert id="s">${ADD}; commit</insert>`,
      `<insert id="s">${key('commit')}${ADD}</insert>`,
      '<update id="s">${sql}</update>',
    ]) {
      const { code, out } = await run(body, '{"sql": "drop table person"}', '--json');
      expect([code, JSON.parse(out).error?.code], body).to.eql([2, 'COMMIT_REQUIRED']);
    }
    // No insert has used up a key.
    await database.exec(ADD);
    expect(await database.rows('select max(id) as id from person')).to.eql([{ id: 3 }]);
    expect((await run('<update id="s">drop table person</update>', '--commit')).code).to.equal(0);
    await database.exec('create table person (id int)');
  });

  it('refuses it in a nested select too', async () => {
    const { err } =
      await run(`<resultMap id="r" type="map"><association property="a" column="id" select="n"/></resultMap>
      <select id="s" resultMap="r">select id from person</select>
      <select id="n" resultType="int">drop table person</select>`);
    expect(err).to.contain('app.UserMapper.n').and.contain('it holds DROP');
    expect(await names()).to.have.length(2);
  });

  it('is not misled by keywords in strings and comments', async () => {
    const { out } = await run(
      `<update id="s">update person set name = replace(name, '; drop', '') -- ; commit\n</update>`,
    );
    expect(out).to.contain('2 rows affected');
  });

  if (database.name !== 'mysql') return;

  it('refuses a write to a table without transactions, and still reads it', async () => {
    await database.exec(`create table log (id int) engine = MyISAM; insert into log values (1);
      create view log_view as select * from log`);
    const schema = new URL(database.url).pathname.slice(1);
    for (const sql of [
      'insert into log values (2)',
      'replace `log` set id = 2',
      `update low_priority ${schema}.log set id = 2`,
      'update person p join log l on l.id = p.id set l.id = 2',
      'delete l from log l',
      'delete from log_view',
      'select 1; delete from log',
    ]) {
      expect((await run(`<select id="s" resultType="int">${sql}</select>`)).err, sql).to.contain('no transactions');
    }
    for (const sql of [
      'insert into person (big) select id from log',
      'delete from person where id in (select id from log)',
    ]) {
      expect((await run(`<update id="s">${sql}</update>`)).out, sql).to.contain('1 row affected');
    }
    expect(await database.rows('select * from log')).to.eql([{ id: 1 }]);
  });
});

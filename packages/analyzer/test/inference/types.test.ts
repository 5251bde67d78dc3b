import { expect } from 'chai';
import { onDatabases } from '../../../../integration-tests/support/databases.js';
import { bound, opened } from '../database/support.js';
import { script } from './fixture.js';

onDatabases('typesOf', (server) => {
  const state = opened(server, () => script(server));
  async function typesOf(sql) {
    const types = await state.database.typesOf(bound(sql));
    if (!types) expect.fail(`${sql}: ${JSON.stringify(await state.database.prepare(bound(sql)))}`);
    return types!;
  }
  /** Each case is the SQL, what is expected of it, and the databases that have such SQL. */
  function cases(title, read, list: string[][]) {
    it(title, async () => {
      const own = list.filter(
        ([sql, , only]) => (!only || only.includes(server.name)) && !(server.isMysql && sql.includes(' returning ')),
      );
      const found = await Promise.all(own.map(async ([sql]) => `${sql} => ${read(await typesOf(sql))}`));
      expect(found).to.eql(own.map(([sql, expected]) => `${sql} => ${expected}`));
    });
  }
  const nulls = ({ columns }) => columns.map(({ nullable }) => (nullable ? '?' : '!')).join('');
  const kinds = ({ columns }) => columns.map(({ type }) => type.kind).join(' ');
  const uses = ({ parameters }) =>
    parameters
      .map(({ type, nullable, origin }) => `${origin?.column.name ?? type?.kind ?? '-'}${nullable ? '?' : ''}`)
      .join(' ');

  cases('follows NULL through joins', nulls, [
    ['select * from author where id = ? order by name limit ?', '!!?!?'],
    ['select a.name, p.score from author a left outer join post p on p.author_id = a.id', '!?'],
    ['select name, score, p.* from author a right join post p on p.author_id = a.id', '?!!!?!?'],
    ['select name, score from author a full join post p on p.author_id = a.id', '??', 'postgresql sqlite'],
    ['select a.id, p.id, b.id from author a, post p cross join author b', '!!!'],
    ['select a.id, p.id, b.id from author a left join (post p join author b on b.id = p.id) on a.id = p.id', '!??'],
    ['select a.id, p.id, b.id from (author a left join post p on a.id = p.id) join author b on b.id = a.id', '!?!'],
    ['select a.id, b.id from author a left join post p cross join author b on a.id = p.id', '??', 'postgresql'],
    ['select * from nothing_yet left join post using (id)', '!!????'],
    ['select id, score from nothing_yet natural right join post', '!!'],
    ['select a.id, x.n from author a, lateral (select a.name as n) x', '!!', 'postgresql'],
    ['select `a`.`name` as `a b`, id "x" from author a force index (primary)', '!!', 'mysql'],
    ['select "a"."name" as "A b", ID as "order" from author a', '!!', 'postgresql sqlite'],
  ]);

  cases('follows NULL through subqueries, unions and views', nulls, [
    ['select x.who, x.age from (select name as who, age from author) x', '!?'],
    ['with author as (select title as name, score from post) select * from author', '?!'],
    [
      'with recursive n(a, b, c) as (select 1, 1, 1 union all select a + 1, c, nullif(c, 1) from n where a < 3) select * from n',
      '!??',
    ],
    ['select id, name from author union all select score, title from post order by 1', '!?'],
    [
      '(select id, name from author) union (select score, title from post) order by 1 limit 2',
      '!?',
      'postgresql mysql',
    ],
    ['select status, upper(status), session from (select name status, age as session from author) x', '!!?'],
    ['select * from byline', '!!?'],
    ['select * from tally', '!!?'],
    [
      'select id, (select score from post limit 1), (select count(*) from post p where p.id = a.id) from author a',
      '!?!',
    ],
    [
      'select (select count(*) from post group by id limit 1), (select count(*) from post limit 0), exists (select 1 from post)',
      '??!',
    ],
  ]);

  cases('follows NULL through aggregates and expressions', nulls, [
    ['select count(*), max(id), sum(id), coalesce(sum(id), 0) from author', '!??!'],
    ['select name, count(*) from author', '?!', 'mysql sqlite'],
    ['select name, (select max(a.id)) from author a', '??', 'mysql sqlite'],
    ['select name, max(id), max(age) from author group by name having count(*) > ?', '!!?'],
    [
      'select max(id) filter (where age > 1), count(*) filter (where age > 1) from author group by name',
      '?!',
      'postgresql sqlite',
    ],
    ['select name, coalesce(age, 0), count(*) from author group by name, coalesce(age, 0) with rollup', '??!', 'mysql'],
    ['select name, max(id), count(*) from author group by rollup (name)', '??!', 'postgresql'],
    ['select name, row_number() over (order by id), lag(id) over (order by id) from author', '!!?'],
    [
      'select coalesce(age, id), coalesce(age, age), nullif(id, 1), id + 1, id + age, age is null, null, upper(name) from author',
      '!??!?!?!',
    ],
    [
      "select case when age > 1 then 'a' else name end, case when age > 1 then 'a' end, case id when 1 then age else 0 end from author",
      '!??',
    ],
    ['select id / score, id / 2 from post', '?!', 'mysql sqlite'],
    ['select id::text, cast(age as text), (array[id])[2] from author', '!??', 'postgresql'],
    ['insert into author (name, active) values (?, ?) returning id, age, name as who', '!?!'],
    ['update author as a set age = ? returning *', '!!?!?', 'postgresql sqlite'],
    ['delete from post where id = ? returning title, score', '?!'],
  ]);

  cases('calls nullable what it cannot read', nulls, [
    ["select id, name ~* 'a', 1 operator(pg_catalog.+) 2 from author", '???', 'postgresql'],
    ['select id, name sounds like name from author', '??', 'mysql'],
    ["select id, name glob 'a*' from author", '??', 'sqlite'],
  ]);

  it('gives a comparison the type that the server does', async () => {
    expect(kinds(await typesOf('select min(id) = 1 from author'))).to.equal(
      server.pick({ postgresql: 'boolean', mysql: server.isMysql ? 'bigint' : 'integer', sqlite: 'integer' }),
    );
  });

  cases('gives the types that the runtime gives', kinds, [
    ['select a.*, price from author a, post', 'integer text date boolean integer decimal'],
    [
      'select count(*), sum(id), avg(id), max(name), max(born) from author',
      server.pick({
        postgresql: 'bigint bigint decimal text date',
        mysql: 'bigint decimal decimal text date',
        sqlite: 'integer integer float text other',
      }),
    ],
    [
      'select ? as given, id * ?, coalesce(name, ?) from author',
      server.name === 'sqlite' ? 'other other other' : 'other other text',
    ],
    ['select id, id from author union all select name, 1.5 from author', 'other float', 'sqlite'],
  ]);

  cases('finds what each placeholder meets', uses, [
    [
      'select 1 from author a where a.name = ? and ? < age and id not in (?, ?) and born not between ? and ?',
      'name age id id born born',
    ],
    [
      "select 1 from author where name like ? or name like concat('%', ?, '%') limit ? offset ?",
      'text text integer integer',
    ],
    ['select 1 from author limit ?, ?', 'integer integer', 'mysql sqlite'],
    ['select 1 from author where ? is null or age = ?', '-? age'],
    ['insert into post (score, title) values (?, ?), (? + 1, coalesce(?, ?))', 'score title? integer title? title?'],
    ['insert into nothing_yet values (?, ?)', 'id name'],
    ['insert into post (score, title) select ?, ? as t from author where age = ?', 'score title? age'],
    ['update post set title = ?, score = score + ?, price = price * ? where title = ?', 'title? integer decimal title'],
    [
      'update post set title = case id when ? then ? else title end, score = ?, price = coalesce(?, price)',
      'id title? score price?',
    ],
    ['insert into post (score) values (?) on duplicate key update title = ?, score = ?', 'score title? score', 'mysql'],
    [
      'insert into post (score) values (?) on conflict (id) do update set title = ? where excluded.price > ?',
      'score title? price',
      'postgresql sqlite',
    ],
    ['select 1 from post where (id, title) in ((?, ?), (?, ?))', 'id title id title', 'postgresql mysql'],
    [
      'select 1 from author where id in (select author_id from post where title = ? and name = ?) and age = (?)',
      'title name age',
    ],
    ['select 1 from (select title as name, price from post) x where x.name = ? and price = ?', 'title price'],
    ['with w as (select * from post) select 1 from w where title = ?', 'title'],
    ['select 1 from post group by id having count(*) > ? and max(price) < ?', 'integer price'],
    ['select ?::date from post where id = any(?)', 'date? array', 'postgresql'],
    ['delete from post /* ? */ where title = ?; delete from author where age = ?', '-? title age'],
  ]);

  it('names the table column behind a result column', async () => {
    const { columns } = await typesOf('select x.who, x.n from (select name as who, id + 1 as n from author) x');
    expect(columns.map(({ origin }) => origin && `${origin.table.name}.${origin.column.name}`)).to.eql([
      'author.name',
      undefined,
    ]);
    expect(columns[0]!.type.name).to.match(/char.*\(40\)/);
  });

  it('gives nothing for what is not accepted', async () => {
    expect(await state.database.typesOf(bound('select nope from author'))).to.equal(undefined);
  });
});

import { startPage } from '@tybatis/pagination';
import { expect } from 'chai';
import fc from 'fast-check';
import { onDatabases, type DatabaseName } from '../support/databases.js';
import { pagedFactories, POSTS } from './fixture.js';

/** `streams` marks a form whose page is not left to the database. */
type Form = [sql: string, options?: { on?: DatabaseName[]; map?: string; more?: string; streams?: boolean }];

const SERVERS: DatabaseName[] = ['postgresql', 'mysql'];
const FROM = 'from blog b left join post p on p.blog_id = b.id';
const SCATTER = 'order by coalesce(p.score, -1), coalesce(p.id, -1), b.id';
const JOIN = `select b.id, b.name, b.tag, b.zone, p.id as post_id ${FROM}`;

const FORMS: Form[] = [
  ['select * from blog order by id'],
  ['select * from blog where id > #{n} or zone = 1 order by id desc -- limit ? #{n}'],
  ["/* a */ select id, 'limit 1; --' as t from blog order by id /* order by */ ; -- end\n;"],
  ['select zone, count(*) as n from blog group by zone having count(*) > 0 order by zone'],
  ['select count(*) as n from blog'],
  ['select distinct zone from blog order by 1'],
  ['select id from blog union select blog_id from post order by id'],
  ['select id, id from blog union all select id + 100, blog_id from post order by 1'],
  [
    '(select id from blog order by id limit 3) union (select id from post order by id desc limit 2) order by 1',
    { on: SERVERS },
  ],
  ['with big as (select id from blog where id > #{n} order by id desc limit 4) select * from big order by id'],
  [
    'with recursive r(i) as (select 1 union all select i + 1 from r where 6 > i) select distinct i, i from r order by 1',
  ],
  ['select id from blog order by id desc limit 5'],
  ['select id from blog order by id limit #{n} offset 2'],
  ['select id from blog order by id limit #{n}, 4', { on: ['mysql', 'sqlite'] }],
  ['select id from blog order by id offset 1 rows fetch first 4 rows only', { on: SERVERS }],
  ['select zone from blog order by zone fetch first 2 rows with ties', { on: SERVERS, streams: true }],
  ['select id from blog order by id limit 2 + #{n}', { on: ['postgresql', 'sqlite'], streams: true }],
  ['(select id from blog order by id desc limit 4)', { on: SERVERS, streams: true }],
  ['select id from blog order by id for update', { on: SERVERS }],
  ['select id from blog order by id limit 6 for update skip locked;', { on: SERVERS }],
  ['select id from blog order by id for share limit 5', { on: ['postgresql'] }],
  ['select id from blog force index for order by (primary) order by id lock in share mode', { on: ['mysql'] }],
  ['select sql_calc_found_rows id from blog order by id', { on: ['mysql'], streams: true }],
  ['select @i := @i + 1 as i from blog, (select @i := 0) z', { on: ['mysql'], streams: true }],
  ['select distinct on (zone) zone, id from blog order by zone, id desc', { on: ['postgresql'] }],
  ['select id as offset from blog where offset > 1 order by offset', { on: ['sqlite'] }],
  [`select b.*, p.* ${FROM} ${SCATTER}`],
  [`select distinct b.id, p.id ${FROM} order by 1, 2`],
  [`select b.id, max(p.id) as id ${FROM} group by b.id order by b.id`],
  ['select id, id + #{n} as m from blog order by case when id = #{n} then 0 else 1 end, id'],
  ['select id, row_number() over (order by id desc) as n, count(*) over () as total from blog order by id'],
  [`${JOIN} ${SCATTER}`, { map: 'byId' }],
  [`${JOIN} where b.id > #{n} or p.score = 1 ${SCATTER} -- end`, { map: 'byId' }],
  [`select b.*, p.*, p.id as post_id ${FROM} ${SCATTER}`, { map: 'byId' }],
  [`${JOIN} ${SCATTER}`, { map: 'byName' }],
  [`${JOIN} ${SCATTER}`, { map: 'byTag', streams: true }],
  [`${JOIN} ${SCATTER}`, { map: 'byBoth' }],
  [`${JOIN} ${SCATTER}`, { map: 'noId' }],
  [`${JOIN} ${SCATTER}`, { map: 'byCase', streams: true }],
  [`${JOIN} ${SCATTER}`, { map: 'byId', more: 'resultOrdered="true"', streams: true }],
  [`${JOIN} ${SCATTER} limit 9`, { map: 'byId', streams: true }],
  [`select b.id % 3 as id, p.id as post_id ${FROM} ${SCATTER}`, { map: 'byId', streams: true }],
  [`select b.id, p.id as post_id, count(*) over () as name ${FROM} ${SCATTER}`, { map: 'byId', streams: true }],
  [
    'select blog_id as id, id as post_id from post union select id, 0 from blog order by 2, 1',
    { map: 'byId', streams: true },
  ],
];

const map = (id: string, mappings: string) => `<resultMap id="${id}" type="Blog">${mappings}</resultMap>`;
const id = (column: string) => `<id property="${column}" column="${column}"/>`;
const MAPS = [
  map('byId', `${id('id')}<result property="name" column="name"/>${POSTS}`),
  map('byName', id('name') + POSTS),
  map('byTag', id('tag') + POSTS),
  map('byBoth', id('tag') + id('zone') + POSTS),
  map('noId', `<result property="name" column="name"/><result property="zone" column="zone"/>${POSTS}`),
  map(
    'byCase',
    `${id('name')}${POSTS}<discriminator column="zone" javaType="int"><case value="1" resultMap="byId"/></discriminator>`,
  ),
].join('');

const name = fc.constantFrom("'a'", "'A'", "'a '", "'b'", "'é'", "'e'");
const tables = fc.record({
  blogs: fc.array(fc.tuple(name, fc.option(name, { freq: 3 }), fc.nat(2)), { maxLength: 9, size: 'max' }),
  posts: fc.array(fc.tuple(fc.integer({ min: 1, max: 6 }), fc.nat(3)), { maxLength: 30, size: 'max' }),
  n: fc.nat(4),
  pageSize: fc.integer({ min: 1, max: 4 }),
  pageNum: fc.integer({ min: 1, max: 3 }),
});

onDatabases('the law of paging', (database) => {
  const build = pagedFactories(database);
  const forms = FORMS.filter(([, { on } = {}]) => on?.includes(database.name) ?? true);
  const statements = forms.map(([sql, { map, more = '' } = {}], i) => {
    return `<select id="s${i}" fetchSize="4" ${more} ${map ? `resultMap="${map}"` : 'resultType="map"'}>${sql}</select>`;
  });
  before(() => {
    const text = `varchar(9) ${database.pick({ sqlite: 'collate nocase', mysql: 'collate utf8mb4_general_ci', postgresql: '' })}`;
    return database.exec(`create table blog (id int primary key, name ${text}, tag ${text}, zone int);
      create table post (id int primary key, blog_id int, score int)`);
  });
  const insert = (table: string, rows: unknown[][]) =>
    rows.length > 0
      ? `; insert into ${table} values ${rows.map((row, i) => `(${i + 1}, ${row.map(String).join()})`).join()}`
      : '';

  for (const returnInstanceForEmptyRow of [false, true]) {
    it(`gives the slice and the length of the unpaged result (returnInstanceForEmptyRow: ${returnInstanceForEmptyRow})`, async () => {
      const { db, sent } = await build(MAPS + statements.join(''), {}, { settings: { returnInstanceForEmptyRow } });
      const law = fc.asyncProperty(tables, async ({ blogs, posts, n, pageNum, pageSize }) => {
        await database.exec(`delete from blog; delete from post${insert('blog', blogs)}${insert('post', posts)}`);
        for (const [i, [sql, { map, streams } = {}]] of forms.entries()) {
          if ((returnInstanceForEmptyRow && !map) || (database.isMysql && sql.includes(' fetch first '))) continue;
          const select = () => db.selectList(`s${i}`, { n });
          const all = await select();
          const list = all.slice((pageNum - 1) * pageSize, pageNum * pageSize);
          const hasNextPage = all.length > pageNum * pageSize;
          const about = `${map ?? ''} ${sql}`;
          sent.length = 0;
          expect(await startPage({ pageNum, pageSize }, select), about).to.deep.include({
            list,
            total: all.length,
            hasNextPage,
          });
          const page = sent.find(({ statement }) => statement === `m.s${i}`);
          if (page && !streams && !map) expect(page.rows, about).to.equal(list.length);
          if (page && !streams && map === 'byId') expect(page.sql, about).to.include(' IN (?');
          expect(await startPage({ pageNum, pageSize, count: false }, select), about).to.deep.include({
            list,
            hasNextPage,
          });
        }
      });
      await fc.assert(law, { seed: 7, numRuns: Number(process.env.PAGING_RUNS ?? 4), endOnFailure: true });
    });
  }
});

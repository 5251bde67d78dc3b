import { setTimeout as sleep } from 'node:timers/promises';
import { pagination, startPage, type PageRequest } from '@tybatis/pagination';
import { expect } from 'chai';
import { SqlSessionFactoryBuilder, type Plugin } from 'tybatis';
import { failure } from '../support/build.js';
import { onDatabases } from '../support/databases.js';
import { BLOG_MAP, blogs, pagedFactories } from './fixture.js';

const ALL = [1, 2, 3, 4, 5, 6, 7];
const SECOND = { pageNum: 2, pageSize: 2 };
const IDS = '<select id="ids" resultType="int">select id, name, view_count from blog order by id</select>';
const JOINED = `${BLOG_MAP}<select id="joined" resultMap="blog">
  select b.id, b.name, p.id as post_id from blog b join post p on p.blog_id = b.id order by p.id</select>`;

onDatabases('page requests', (database) => {
  const build = pagedFactories(database);
  blogs(database);

  it('leaks to no concurrent or later query, also on one session', async () => {
    const { db } = await build(IDS);
    await using session = db.openSession();
    for (const runner of [db, session]) {
      const ids = () => runner.selectList('ids');
      let later: Promise<unknown> | undefined;
      const [before, a, beside, b] = await Promise.all([
        ids(),
        startPage(SECOND, () => sleep(2).then(ids)),
        ids(),
        startPage({ pageSize: 3 }, ids),
        startPage(SECOND, () => ((later = sleep(5).then(ids)), [])),
      ]);
      expect([before, a.list, beside, b.list, await later]).to.eql([ALL, [3, 4], ALL, [1, 2, 3], ALL]);
      await startPage(SECOND, () => Promise.reject(new Error('no'))).catch(() => {});
      expect(await ids()).to.eql(ALL);
    }
  });

  it('pages the first list, and no lookup, cursor or select of a plugin', async () => {
    const seen: unknown[] = [];
    const asking: Plugin = {
      executor: {
        async query(call, proceed) {
          if (call.statement.id === 'm.ids') seen.push((await call.session.selectList('rows')).length);
          return proceed();
        },
      },
    };
    const { db } = await build(
      `${IDS}<select id="rows" resultType="map">select id from blog</select>
       <select id="count" resultType="int">select count(*) from blog</select>`,
      {},
      { plugins: [asking] },
    );
    const page = await startPage(SECOND, async () => {
      seen.push(await db.selectOne('count'), (await db.selectMap('rows', null, 'id')).size);
      let streamed = 0;
      await db.select('rows', null, () => void streamed++);
      const ids = await db.selectList<number>('ids');
      seen.push(streamed, (await db.selectList('rows')).length);
      return ids.map((id) => `#${id}`);
    });
    expect(page).to.deep.include({ list: ['#3', '#4'], total: 7 });
    expect(seen).to.eql([7, 7, 7, 7, 7]);
  });

  it('leaves nested selects whole, and runs them for the page alone', async () => {
    const { db, sent } =
      await build(`<resultMap id="b" type="Blog"><collection property="posts" column="id" select="posts"/></resultMap>
      <select id="blogs" resultMap="b">select id from blog order by id</select>
      <select id="posts" resultType="int">select id from post where blog_id = #{id} order by id</select>`);
    const { list } = await startPage(SECOND, () => db.selectList<{ posts: number[] }>('blogs'));
    expect(list.map(({ posts }) => posts)).to.eql([
      [3, 8, 13],
      [4, 9, 14],
    ]);
    expect(sent.map(({ statement }) => statement)).to.eql(['m.blogs_COUNT', 'm.blogs', 'm.posts', 'm.posts']);
    expect(sent[1]!.values).to.eql([2, 2]);
  });

  it('says when a callback gives no page', async () => {
    const { db } = await build(IDS);
    const code = async (select: () => unknown) => (await failure(startPage(SECOND, select as () => []))).code;
    expect(await code(() => [1])).to.equal('NO_PAGED_SELECT');
    expect(await code(() => db.selectCursor('ids'))).to.equal('INVALID_PAGE_RESULT');
    expect(await code(() => db.selectList('ids').then(() => db.selectList('ids')))).to.equal('INVALID_PAGE_RESULT');
  });

  it('keeps to reasonable, the maximum size and the bounds of the call', async () => {
    const { db } = await build(IDS, { reasonable: true, maxPageSize: 3 });
    const page = (request: PageRequest, bounds?: object) =>
      startPage(request, () => db.selectList('ids', null, bounds));
    expect(await page({ pageNum: 9, pageSize: 50 })).to.deep.include({ list: [7], pageNum: 3, pageSize: 3, pages: 3 });
    expect(await page({ pageNum: 9, pageSize: 2, reasonable: false })).to.deep.include({ list: [], total: 7 });
    expect(await page(SECOND, { offset: 1, limit: 3 })).to.deep.include({ list: [4], total: 3 });
  });

  it("takes the mapper's own count", async () => {
    const { db } = await build(
      `${IDS}<select id="ids_COUNT" resultType="long">select 40 + #{n} from blog where id > #{n}</select>`,
    );
    expect(await startPage(SECOND, () => db.selectList('ids', { n: 6 }))).to.deep.include({ list: [3, 4], total: 46 });
    expect((await failure(startPage(SECOND, () => db.selectList('ids', { n: 1 })))).code).to.equal('INVALID_COUNT');
  });

  it("orders by what a request names, before the statement's own order", async () => {
    const { db } = await build(
      `${IDS}<select id="top" resultType="int">select id, name from blog order by id limit 4</select>`,
    );
    const list = async (request: object, id = 'ids') =>
      (await startPage({ pageSize: 3, ...request }, () => db.selectList(id))).list;
    expect(await list({ orderBy: 'viewCount desc' })).to.eql([3, 5, 1]);
    expect(await list({ orderBy: 'odd, -name', sortable: { odd: 'id % 2', name: 'name' } })).to.eql([2, 4, 6]);
    expect(await list({ orderBy: 'name' }, 'top')).to.eql([4, 3, 2]);
    for (const request of [{ orderBy: 'secret' }, { orderBy: 'name', sortable: ['id'] }, { orderBy: 'id; select 1' }])
      expect((await failure(list(request))).code).to.equal('INVALID_ORDER_BY');
  });

  it('keeps pages apart in the caches, and drops them on a write', async () => {
    const { db, sent } = await build(`<cache/>${JOINED}<delete id="drop">delete from blog where id = 1</delete>`);
    const page = async (pageNum: number) => {
      const { list, total } = await startPage({ pageNum, pageSize: 2 }, () => db.selectList<{ id: number }>('joined'));
      return [total, ...list.map(({ id }) => id)];
    };
    expect([await page(1), await page(2)]).to.eql([
      [5, 1, 2],
      [5, 3, 4],
    ]);
    sent.length = 0;
    expect([await page(1), await page(2), sent]).to.eql([[5, 1, 2], [5, 3, 4], []]);
    expect(await db.selectList('joined')).to.have.length(5);
    await db.delete('drop');
    expect(await page(1)).to.eql([4, 2, 3]);
  });

  it('finds parents past many rows of one, whatever safeRowBoundsEnabled says', async () => {
    await database.exec(`insert into post values ${Array.from({ length: 3000 }, (_, i) => `(${-i}, 7)`).join()}`);
    const { db } = await build(JOINED, {}, { settings: { safeRowBoundsEnabled: true } });
    const { list, total } = await startPage({ pageSize: 2 }, () => db.selectList<{ posts: [] }>('joined'));
    expect([total, ...list.map(({ posts }) => posts.length)]).to.eql([6, 3000, 3]);
  });

  it('runs a select that writes once', async function () {
    if (database.isMysql) this.skip();
    const { db } = await build('<select id="take" resultType="int">delete from post returning 1</select>');
    expect(await startPage(SECOND, () => db.selectList('take'))).to.deep.include({ list: [1, 1], total: 14 });
  });

  it('stops a stream at the end of the page', async () => {
    const { db, sent } = await build(JOINED.replace('id="joined"', 'id="joined" resultOrdered="true" fetchSize="2"'));
    await startPage({ pageSize: 1, count: false }, () => db.selectList('joined'));
    expect(sent.map(({ rows }) => rows)).to.eql([4]);
  });

  it('counts and pages on one connection', async () => {
    const { db, sent } = await build(IDS, {}, { dataSource: { url: database.url, poolMaximumActiveConnections: 1 } });
    await Promise.all([1, 2].map((pageNum) => startPage({ pageNum, pageSize: 2 }, () => db.selectList('ids'))));
    expect(sent.map(({ statement }) => statement)).to.eql(['m.ids_COUNT', 'm.ids', 'm.ids_COUNT', 'm.ids']);
  });

  it('gives no value of its own to a type handler', async () => {
    const shout = {
      javaType: 'string',
      setParameter: (value: string) => `${value}!`,
      getResult: (value: unknown) => value,
    };
    const { db } = await build(JOINED.replace('column="id"', 'column="name"'), {}, { typeHandlers: [shout] });
    expect((await startPage(SECOND, () => db.selectList<{ id: string }>('joined'))).list.map(({ id }) => id)).to.eql([
      'e',
      'd',
    ]);
  });

  it("takes PageHelper's <plugin> and its properties", async () => {
    const properties = {
      helperDialect: 'mysql',
      reasonable: true,
      supportMethodsArguments: true,
      params: 'pageNum=page;count=countSql',
      offsetAsPageNum: true,
    };
    const xml = `<configuration><plugins><plugin interceptor="com.github.pagehelper.PageInterceptor">
      ${Object.entries(properties)
        .map(([name, value]) => `<property name="${name}" value="${value}"/>`)
        .join('')}
    </plugin></plugins></configuration>`;
    const mappers = [{ xml: `<mapper namespace="m">${IDS}</mapper>` }];
    await using db = await new SqlSessionFactoryBuilder().build(
      { xml },
      { dataSource: database.url, classes: { PageInterceptor: pagination }, mappers },
    );
    expect((await startPage({ pageNum: 9, pageSize: 5 }, () => db.selectList('ids'))).list).to.eql([6, 7]);
    expect(await db.selectList('ids', { page: '2', pageSize: 3 })).to.eql([4, 5, 6]);
    expect(await db.selectList('ids', { pageSize: 3 })).to.eql(ALL);
    expect(await db.selectList('ids', null, { offset: 3, limit: 2 })).to.eql([5, 6]);
  });

  it('leaves the bounds of a call to the database, also when registered twice', async () => {
    const { db, sent } = await build(IDS, {}, { plugins: [pagination()] });
    expect(await db.selectList('ids', null, { offset: 3, limit: 2 })).to.eql([4, 5]);
    expect(sent.map(({ rows }) => rows)).to.eql([2]);
    expect(await startPage(SECOND, () => db.selectList('ids'))).to.deep.include({ list: [3, 4], total: 7 });
  });
});

import { inspect } from 'node:util';
import { expect } from 'chai';
import { BLOG_TABLES, blogs, type Author, type Blog } from './sessions/blogs.js';
import { activeConnections, BOOM, everywhere, recorded, thrown } from './sessions/fixture.js';
import { failure } from './support/build.js';

everywhere('lazy loading', (database) => {
  const start = recorded(database, '', BLOG_TABLES);
  const open = async (more = '') => {
    const started = await start(blogs('lazy') + more);
    return { ...started, blog: (await started.db.selectOne<Blog>('blog', 1))! };
  };

  it('loads once, when it is first awaited, and is then a plain property', async () => {
    const { blog, sent, db } = await open();
    expect(sent).to.eql(['blog']);
    const [first, second] = await Promise.all([blog.author, blog.author]);
    expect(first).to.equal(second).and.equal(blog.author);
    expect(JSON.stringify(blog)).to.equal('{"id":1,"author":{"id":1,"name":"Ann"}}');
    expect((await first!.blogs).map(({ id }) => id)).to.eql([1, 2]);
    expect(sent).to.eql(['blog', 'author', 'blogsOf']);
    expect(activeConnections(db)).to.equal(0);
  });

  it('sends nothing for an object that is serialised, inspected, copied or compared', async () => {
    const { blog, sent } = await open();
    expect(JSON.stringify(blog)).to.equal('{"id":1}');
    expect(inspect(blog, { getters: true, showHidden: true })).to.include('id: 1');
    expect([{ ...blog }, structuredClone(blog)]).to.eql([{ id: 1 }, { id: 1 }]);
    await new Promise(setImmediate);
    expect(sent).to.eql(['blog']);
  });

  it('keeps what is assigned, before the load or during it', async () => {
    const { db, blog, sent } = await open();
    blog.author = null;
    expect([await blog.author, sent]).to.eql([null, ['blog']]);
    const other = (await db.selectOne<Blog>('blog', 2))!;
    const loading = (other.author as PromiseLike<unknown>).then((author) => author);
    other.author = null;
    expect([await loading, other.author]).to.eql([null, null]);
  });

  it('gives null for a null key, and an empty list for no rows', async () => {
    const { db } = await open();
    expect(await (await db.selectOne<Blog>('blog', 3))!.author).to.equal(null);
    expect(await (await db.selectOne<Author>('author', 2))!.blogs).to.eql([]);
  });

  for (const [fetchType, statements] of [
    [undefined, 1],
    ['eager', 3],
  ] as const) {
    it(`follows lazyLoadingEnabled, with fetchType ${fetchType}`, async () => {
      const { db, sent } = await start(blogs(fetchType), { settings: { lazyLoadingEnabled: true } });
      const blog = await db.selectOne<Blog>('blog', 1);
      expect(sent).to.have.length(statements);
      expect((await blog!.author)!.name).to.equal('Ann');
    });
  }

  it('loads in its session while that is open, and alone after it has closed', async () => {
    const { db } = await open();
    const session = db.openSession();
    const [first, second] = await session.selectList<Blog>('blogsOf', 1);
    await session.update('rename', 'unsaved');
    expect((await first!.author)!.name).to.equal('unsaved');
    await session.close();
    expect((await second!.author)!.name).to.equal('Ann');
    expect(activeConnections(db)).to.equal(0);
  });

  it('loads after its transaction has ended, in the transaction where it is awaited', async () => {
    const { db } = await open();
    const [first, second] = await db.transaction(() => db.selectList<Blog>('blogsOf', 1));
    const work = async () => {
      await db.update('rename', 'unsaved');
      expect((await first!.author)!.name).to.equal('unsaved');
      throw BOOM;
    };
    expect(await thrown(db.transaction(work))).to.equal(BOOM);
    expect((await second!.author)!.name).to.equal('Ann');
  });

  it('names the statement that failed, and tries again at the next await', async () => {
    const { db, blog } = await open();
    await db.update('script', 'alter table author rename to away');
    const error = await failure(Promise.resolve(blog.author));
    await db.update('script', 'alter table away rename to author');
    expect(error.statement).to.equal('m.author');
    expect((await blog.author)!.name).to.equal('Ann');
  });

  it('says so when the factory has closed', async () => {
    const { db, blog } = await open();
    await db.close();
    expect((await failure(Promise.resolve(blog.author))).code).to.equal('DATA_SOURCE_CLOSED');
  });

  it('loads from the parameter of a statement that has taken the fast path, alone and in a batch', async () => {
    const save = '<update id="save">update blog set author_id = #{author.id} where id = #{id}</update>';
    const { db } = await start(blogs('lazy') + save, { onQuery: undefined });
    const unloaded = () => db.selectOne<Blog>('blog', 1);
    const authorId = async () => (await (await unloaded())!.author)?.id;
    const plain = { id: 2, author: { id: 1 } };
    await db.update('save', plain);
    await db.update('save', await unloaded());
    expect(await authorId()).to.equal(1);
    const blog = await unloaded();
    await db.transaction(
      async () => {
        for (const each of [plain, plain, blog]) await db.update('save', each);
      },
      { executorType: 'BATCH' },
    );
    expect(await authorId()).to.equal(1);
  });

  it('loads what a statement reads from its parameter, and nothing else', async () => {
    const { db, blog, sent } = await open(`
      <update id="touch">update blog set id = id where id = #{id}</update>
      <update id="save">update blog set author_id = #{author.id} where id in
        <foreach collection="author.blogs" item="each" open="(" separator="," close=")">#{each.id}</foreach></update>`);
    await db.update('touch', blog);
    expect(await db.update('save', blog)).to.equal(2);
    expect(sent).to.eql(['blog', 'touch', 'author', 'blogsOf', 'save']);
    expect(await db.selectList('blogsOf', 1)).to.have.length(2);
  });
});

import { chmodSync } from 'node:fs';
import { delimiter } from 'node:path';
import { expect } from 'chai';
import { ownFile, scratchProject } from './scratch-project.js';

describe('.ci/run', function () {
  // Each test starts npm several times, which is slow on a busy machine.
  this.timeout(60_000);
  const project = scratchProject();
  const run = (CI: string, scripts: Record<string, string>, conformance?: string) => {
    const passing = { setup: 'true', test: 'echo "  7 passing (1s)"', lint: 'true', typecheck: 'true', start: 'true' };
    const installs = {
      api: 'true',
      'test:mysql': 'echo "  100 passing (1s)"',
      'test:install': 'echo "  20 passing (1s)"',
      'test:install-git': 'echo "  10 passing (1s)"',
    };
    project.write({
      '.ci/run': ownFile('.ci/run'),
      'bin/micromamba': '',
      'package.json': { scripts: { ...passing, ...installs, ...scripts } },
    });
    if (conformance) project.write({ '../shared/conformance/run.mjs': conformance });
    chmodSync(project.path('bin/micromamba'), 0o755);
    const PATH = project.path('bin') + delimiter + process.env.PATH;
    const { status, stdout } = project.run('bash', ['.ci/run'], { CI, PATH });
    return { status, stdout, last: stdout.trimEnd().split('\n').at(-1) };
  };

  it('passes outside CI with a line for the missing conformance suites', () => {
    const result = run('', {});
    expect(result).to.include({ status: 0, last: '142 passed, 0 failed' });
    expect(result.stdout).to.contain('Skipped: conformance');
  });

  it('runs every step after a failure, and sums the counts', () => {
    const test = 'printf "  5 passing (1s)\\n  1 pending\\n  2 failing\\n"; exit 2';
    const conformance = 'console.log("conformance: 100 passed, 3 failed, 9 skipped"); process.exit(1);';
    expect(run('true', { setup: 'false', test }, conformance)).to.include({ status: 1, last: '239 passed, 7 failed' });
  });

  it('counts a crash as one failure, and missing suites in CI as another', () => {
    expect(run('true', { test: 'exit 3' })).to.include({ status: 1, last: '135 passed, 2 failed' });
  });
});

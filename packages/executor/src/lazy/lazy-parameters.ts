import type { Awaitable } from '@tybatis/datasource';
import type { Runtime } from '../execution/runtime.js';
import { innerOptions } from '../execution/call-options.js';
import { valueOfSelect } from '../results/select-link.js';
import type { UpdateCall } from '../statements/statement-call.js';
import { lazyLoadsIn, lazyLoadsReadBy } from './lazy-property.js';

type Select = (call: UpdateCall) => Awaitable<unknown[]>;

/** Whether a parameter leads to a property that is not loaded yet. */
export function mayBeLazy(runtime: Runtime, parameter: unknown): boolean {
  return runtime.hasDeferred && typeof parameter === 'object' && lazyLoadsIn([parameter]).length > 0;
}

/** Loads the lazy properties that a statement reads from its parameter. `#{author.id}` would otherwise bind a null. */
export function loadLazyParameters(runtime: Runtime, call: UpdateCall, select: Select): Promise<void> | undefined {
  return mayBeLazy(runtime, call.parameter) ? load(runtime, call, select) : undefined;
}

async function load({ configuration }: Runtime, call: UpdateCall, select: Select): Promise<void> {
  const { sqlSource, keyGenerator } = call.statement;
  const sources = keyGenerator?.kind === 'select' ? [sqlSource, keyGenerator.statement.sqlSource] : [sqlSource];
  const options = innerOptions(call.options);
  for (const source of sources) {
    // What is loaded may open another branch of the statement, or have lazy properties of its own.
    for (let read; (read = lazyLoadsReadBy(() => source.getBoundSql(call.parameter))).size > 0;) {
      for (const [{ statement: id, parameter, property, shape }, owner] of read) {
        const statement = configuration.statements.get(id);
        const rows = await select({ statement, parameter, options });
        Reflect.set(owner, property, valueOfSelect({ statement, holder: { shape }, mapping: { property } }, rows));
      }
    }
  }
}

import type { DataSource } from '@tybatis/datasource';
import { ConfigurationError } from '@tybatis/errors';
import type { Configuration, MappedStatement } from '@tybatis/mapping';
import { NamespaceCaches } from '../caching/namespace-caches.js';
import { ContextSlot } from '../context-slot.js';
import { chainsOf, type Chains } from '../plugins/interceptor-chain.js';
import type { MapperProvider } from '../session/mapper-type.js';
import { CompiledStatement } from '../statements/compiled-statement.js';
import type { Scope } from '../transactions/scope.js';

/** What all the sessions of one factory share. */
export class Runtime {
  readonly chains: Chains;
  /** Whether any plugin intercepts any step. */
  readonly intercepted: boolean;
  readonly caches: NamespaceCaches;
  /** The `transaction` block that the running code is in. */
  readonly ambient = new ContextSlot<Scope>();
  /** Whether any property has been made lazy. Until then, no result is searched for one. */
  hasDeferred = false;
  readonly #compiled = new WeakMap<MappedStatement, CompiledStatement>();

  constructor(
    readonly configuration: Configuration,
    readonly mappers: MapperProvider | undefined,
  ) {
    this.chains = chainsOf(configuration.plugins);
    this.intercepted = Object.values(this.chains).some((steps) => Object.keys(steps).length > 0);
    this.caches = new NamespaceCaches(configuration);
  }

  get dataSource(): DataSource {
    const { dataSource } = this.configuration;
    if (dataSource) return dataSource;
    const reason = `There is no database to run on. Build with dataSource: { url: 'sqlite::memory:' }, or a server's URL.`;
    throw new ConfigurationError('NO_DATA_SOURCE', reason);
  }

  compiled(statement: MappedStatement): CompiledStatement {
    let compiled = this.#compiled.get(statement);
    if (!compiled) {
      // Result maps and nested selects are looked up as rows arrive, which may be after a reload.
      compiled = new CompiledStatement(statement, statement.revision?.configuration ?? this.configuration);
      this.#compiled.set(statement, compiled);
    }
    return compiled;
  }
}

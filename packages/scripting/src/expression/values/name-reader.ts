import { failure } from '../failures.js';
import { gettersOf, isForbidden, readProperty } from './members.js';

/** Generating a reader costs as much as some hundred calls, and a provider's statement lives for one. */
export const CALLS_UNTIL_HOT = 64;

/**
 * Code that gives what `readProperty(record, name)` does, for a `record` that is no `Map`. It settles an own or an
 * absent property itself, with accesses that the engine specialises for the shape of the record, and leaves the rest to
 * `readProperty`. The prototype is asked for after the first access, when the engine knows it. The name enters the code
 * only as a string literal.
 */
export function codeToRead(name: string): string {
  if (isForbidden(name)) return 'null';
  const key = JSON.stringify(name);
  const hasGetter = gettersOf(name).map((getter) => ` || ${JSON.stringify(getter)} in record`);
  return `(${key} in record
    ? !(${key} in (inherited ??= Object.getPrototypeOf(record) ?? nothing)) && typeof (value = record[${key}]) !== 'function' ? value ?? null : readProperty(record, ${key})
    : false${hasGetter.join('')} ? readProperty(record, ${key}) : null)`;
}

/**
 * Makes a function of an expression that is built from `codeToRead`, and may set `at` for `fail`. The result is
 * `undefined` where code generation is forbidden.
 */
export function generateReader<T>(
  expression: string,
  fail: (error: Error, at: number) => Error = (error) => error,
): ((record: object) => T) | undefined {
  const body = `'use strict';
    const nothing = Object.create(null);
    return (record) => {
      let at = 0, value, inherited;
      try {
        return ${expression};
      } catch (error) {
        throw fail(failure('A getter', error), at);
      }
    };`;
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval
    const create = new Function('readProperty', 'failure', 'fail', body) as (...helpers: unknown[]) => () => T;
    return create(readProperty, failure, fail);
  } catch (error) {
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}

/** Reads one name from plain objects and class instances, for one place in an expression. */
export class NameReader {
  readonly #name: string;
  #calls = 0;
  #generated: ((record: object) => unknown) | undefined;

  constructor(name: string) {
    this.#name = name;
  }

  read(record: object): unknown {
    if (this.#generated) return this.#generated(record);
    if (++this.#calls === CALLS_UNTIL_HOT) this.#generated = generateReader(codeToRead(this.#name));
    return readProperty(record, this.#name);
  }
}

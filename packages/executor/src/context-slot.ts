import { AsyncLocalStorage } from 'node:async_hooks';

type Values = ReadonlyMap<object, unknown>;

/** Each AsyncLocalStorage that has been used slows every promise of the process for good, so all slots share one. */
const CONTEXT = new AsyncLocalStorage<Values>();

/** A value that follows the running code through its callbacks and `await`s. It costs nothing until it is first set. */
export class ContextSlot<T> {
  get(): T | undefined {
    return CONTEXT.getStore()?.get(this) as T | undefined;
  }

  run<R, A extends unknown[]>(value: T, work: (...args: A) => R, ...args: A): R {
    return CONTEXT.run(new Map(CONTEXT.getStore()).set(this, value), work, ...args);
  }
}

import { CacheKey } from '@tybatis/cache';
import type { Row } from '@tybatis/datasource';

/** Tells which object a joined row belongs to. `undefined` means that the row has no identity, and is always new. */
export interface RowKey {
  (row: Row): unknown;
  /** The indexes of the cells that it is made of, where there are any. */
  readonly columns?: readonly number[];
}

/** Builds a key from the cells at `indexes`. `tag` keeps apart the cases of a discriminator. */
export function planRowKey(indexes: readonly number[], tag: string | undefined, nullCounts: boolean): RowKey {
  if (indexes.length === 0) return () => undefined;
  const encode = (row: Row): string | undefined => {
    if (!nullCounts && indexes.every((index) => row[index] === null)) return undefined;
    const key = new CacheKey(tag);
    for (const index of indexes) key.update(row[index]);
    return key.toString();
  };
  if (indexes.length > 1 || tag !== undefined) return Object.assign(encode, { columns: indexes });
  const index = indexes[0]!;
  // One plain cell is its own key, so the usual join makes no string.
  const key: RowKey = (row) => (typeof row[index] === 'object' ? encode(row) : row[index]);
  return Object.assign(key, { columns: indexes });
}

/**
 * The objects met so far under one parent, by key. Most rows repeat the last key or bring a greater one, which cannot
 * have been met, so a `Map` is made only when the keys fall out of order.
 */
export class Identities<T> {
  #lastKey: unknown;
  #last: T | undefined;
  /** The earlier keys and their objects by turns, while each key is greater than the one before. */
  #rising: unknown[] | undefined;
  #all: Map<unknown, T> | undefined;

  get(key: unknown): T | undefined {
    if (key === this.#lastKey) return this.#last;
    return this.#last === undefined || this.#rises(key) ? undefined : this.#indexed().get(key);
  }

  set(key: unknown, value: T): void {
    if (this.#last !== undefined) {
      if (this.#rises(key)) (this.#rising ??= []).push(this.#lastKey, this.#last);
      else this.#indexed().set(key, value);
    }
    this.#lastKey = key;
    this.#last = value;
  }

  /** A shorter text comes first, as it does among numbers that arrive as text. */
  #rises(key: unknown): boolean {
    const last = this.#lastKey;
    if (this.#all) return false;
    if (typeof key === 'number') return typeof last === 'number' && key > last;
    if (typeof key !== 'string' || typeof last !== 'string') return false;
    return key.length === last.length ? key > last : key.length > last.length;
  }

  #indexed(): Map<unknown, T> {
    if (this.#all) return this.#all;
    const all = new Map<unknown, T>();
    const rising = this.#rising ?? [];
    for (let at = 0; at < rising.length; at += 2) all.set(rising[at], rising[at + 1] as T);
    this.#rising = undefined;
    return (this.#all = all.set(this.#lastKey, this.#last!));
  }
}

import { AsyncResource } from 'node:async_hooks';
import type { ResultSet } from '@tybatis/datasource';
import { mapFlat, ResultReader, type ReadOptions } from './result-reader.js';
import type { RowMappers } from './row-mapper.js';

/**
 * Makes all the objects of a self-contained result map, from rows that may come in parts. The rows of a part are garbage
 * while they are young, which spares the collector from copying them, and a long result from being held twice.
 */
export class ObjectCollector {
  /** How many rows it has had. */
  rowCount = 0;
  readonly #mappers: RowMappers;
  readonly #options: ReadOptions;
  #parts: unknown[][] | undefined;
  #reader: ResultReader | undefined;
  #failure: { readonly error: unknown } | undefined;

  constructor(mappers: RowMappers, options: ReadOptions) {
    this.#mappers = mappers;
    this.#options = options;
  }

  /**
   * The function that takes the early parts. A type handler or a constructor runs in the context of the code that asks
   * for it, not the socket's, and what it throws waits for `finish`.
   */
  taker(): (part: ResultSet) => void {
    const context = new AsyncResource('tybatis');
    return (part) => {
      if (this.#failure) return;
      try {
        const objects = context.runInAsyncScope(() => this.#map(part));
        if (objects) (this.#parts ??= []).push(objects);
      } catch (error) {
        this.#failure = { error };
      }
    };
  }

  /** Takes the last rows, and gives all the objects. */
  finish(rest: ResultSet): unknown[] {
    if (this.#failure) throw this.#failure.error;
    if (rest.columns.length === 0) return [];
    const objects = this.#map(rest) ?? this.#reader!.take(true).objects;
    return this.#parts ? joined([...this.#parts, objects]) : objects;
  }

  /** `undefined` where the objects stay with the reader. */
  #map({ columns, rows }: ResultSet): unknown[] | undefined {
    this.rowCount += rows.length;
    const mapper = this.#mappers.for(columns);
    if (mapper.flat) return mapFlat(mapper.flat, rows, this.#options.returnInstanceForEmptyRow);
    void (this.#reader ??= new ResultReader(mapper, this.#options)).push(rows);
    return undefined;
  }
}

function joined(parts: readonly unknown[][]): unknown[] {
  const all = new Array<unknown>(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) for (const object of part) all[at++] = object;
  return all;
}

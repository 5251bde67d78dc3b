import { DatabaseError } from '@tybatis/errors';

/** The sorts of value that a column can hold, as bits. A small integer has 32 bits, and is not −0. */
export const SORT = { STRING: 1, NULL: 2, SMALL_INTEGER: 4, FRACTION: 8, OTHER: 16 } as const;

const PAGE_BITS = 6;
const PAGE = 1 << PAGE_BITS;

/**
 * The values of a batch: a row for each call, and a column for each placeholder. The rows lie end to end, and the
 * sorts in each column are noted as they come, so a driver can send many rows without another look at each value.
 */
export class ValueTable implements Iterable<readonly unknown[]> {
  readonly width: number;
  /** One long array would be copied again and again as it grows. */
  readonly #pages: unknown[][] = [];
  readonly #sorts: number[];
  #length = 0;

  constructor(width: number) {
    this.width = width;
    this.#sorts = new Array<number>(width).fill(0);
  }

  /** A table of these lists. One that is a table already is not copied. */
  static from(lists: Iterable<readonly unknown[]>): ValueTable {
    if (lists instanceof ValueTable) return lists;
    let table: ValueTable | undefined;
    for (const values of lists) (table ??= new ValueTable(values.length)).add(values);
    return table ?? new ValueTable(0);
  }

  /** The number of rows. */
  get length(): number {
    return this.#length;
  }

  /** Adds a row, or throws and adds nothing. An object is kept as `copy` gives it back. */
  add(values: readonly unknown[], copy?: (value: object) => unknown): void {
    const { width } = this;
    if (values.length !== width) throw this.#miscounted(values.length);
    const length = this.#length;
    const cells = this.#pages[length >> PAGE_BITS] ?? this.#addPage();
    const sorts = this.#sorts;
    const start = (length % PAGE) * width;
    for (let at = 0; at < width; at++) {
      let value = values[at];
      let sort: number = SORT.OTHER;
      if (typeof value === 'string') sort = SORT.STRING;
      else if (typeof value === 'number') sort = sortOfNumber(value);
      else if (value === null) sort = SORT.NULL;
      else if (copy && typeof value === 'object') value = copy(value);
      sorts[at]! |= sort;
      cells[start + at] = value;
    }
    this.#length++;
  }

  /** @internal */
  cell(row: number, column: number): unknown {
    return this.#pages[row >> PAGE_BITS]![(row % PAGE) * this.width + column];
  }

  /** @internal The values of `count` rows from `start` on, as one new list. */
  rows(start: number, count = 1): unknown[] {
    const parts: unknown[][] = [];
    for (let row = start, end = start + count; row < end; row += PAGE - (row % PAGE)) {
      const first = row % PAGE;
      parts.push(
        this.#pages[row >> PAGE_BITS]!.slice(first * this.width, Math.min(PAGE, first + end - row) * this.width),
      );
    }
    return parts.length === 1 ? parts[0]! : ([] as unknown[]).concat(...parts);
  }

  /** @internal Whether each value of a column is of one of these sorts. */
  holdsOnly(column: number, sorts: number): boolean {
    return (this.#sorts[column]! & ~sorts) === 0;
  }

  *[Symbol.iterator](): Iterator<readonly unknown[]> {
    for (let row = 0; row < this.#length; row++) yield this.rows(row);
  }

  /** The first page grows with its rows, since many a batch has only one. */
  #addPage(): unknown[] {
    const page = this.#pages.length === 0 ? [] : new Array<unknown>(PAGE * this.width);
    this.#pages.push(page);
    return page;
  }

  #miscounted(count: number): DatabaseError {
    const reason = `This call has ${count} values, and those before it have ${this.width}. Give one for each placeholder.`;
    return Object.assign(new DatabaseError('SQL_ERROR', reason), { batchIndex: this.#length });
  }
}

function sortOfNumber(value: number): number {
  if ((value | 0) === value) return value !== 0 || 1 / value > 0 ? SORT.SMALL_INTEGER : SORT.OTHER;
  return Math.floor(value) < value ? SORT.FRACTION : SORT.OTHER;
}

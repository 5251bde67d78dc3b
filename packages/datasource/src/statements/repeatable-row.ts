import { type SqlDialect, type SqlToken, tokenizeSql } from '@tybatis/parsing';
import { type InsertShape, readInsertShape } from './insert-shape.js';

/** The one row of an INSERT's VALUES, from its opening bracket to just past its closing one. */
export interface RepeatableRow {
  readonly shape: InsertShape;
  /** Where the word VALUES begins. */
  readonly keyword: number;
  readonly start: number;
  readonly end: number;
  readonly placeholders: number;
}

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

/** None reads a table or the session. The clock is among them: a batch is free to run all its rows in one instant. */
const SAFE_BEFORE_BRACKET = words(`ABS CAST COALESCE CONCAT IF IFNULL LENGTH LOWER LTRIM MD5 NULLIF REPLACE ROUND RTRIM
  SUBSTR SUBSTRING TRIM UPPER HEX UNHEX JSON JSONB UUID GEN_RANDOM_UUID DATE DATETIME NOW SYSDATE CURDATE
  CURRENT_TIMESTAMP LOCALTIMESTAMP UTC_TIMESTAMP UNIX_TIMESTAMP FROM_UNIXTIME TO_TIMESTAMP TO_DATE STR_TO_DATE
  AND OR NOT CASE WHEN THEN ELSE`);
/** Queries, sequences and row counters that need no bracket. On SQLite, IN may be followed by a table's name. */
const UNSAFE_WORDS = words('SELECT WITH TABLE VALUES VALUE IN NEXTVAL CURRVAL ROWNUM');
/** Variables, parameters that have a name or a number, executable comments, escapes and further statements. */
const UNSAFE_START = /^(?:[@$;{]|:=?$|\/\*|\*\/)/;

/** Finds the row of an INSERT in which, as far as the text shows, no row can depend on another or be left out. */
export function readRepeatableRow(sql: string, dialect: SqlDialect): RepeatableRow | undefined {
  const shape = readInsertShape(sql, dialect);
  if (shape?.rows?.length !== 1 || shape.ignore || shape.upsert || shape.replace || shape.returning) return undefined;
  const all = tokenizeSql(sql, dialect);
  const tokens = all.filter(({ kind, start }) => kind !== 'space' && kind !== 'comment' && start < shape.end);
  if (termOf(tokens[0]) !== 'INSERT' || termOf(tokens[1]) === 'OR') return undefined;
  if (tokens.some((token, at) => isUnsafeAnywhere(token, tokens[at + 1]))) return undefined;
  // Where a MySQL string ends after a backslash depends on the session's mode.
  if (dialect === 'mysql' && tokens.some(({ kind, text }) => kind === 'string' && /\\['"]/.test(text)))
    return undefined;

  const open = openingOfLastBracket(tokens);
  if (open < 0 || !/^VALUES?$/.test(termOf(tokens[open - 1]))) return undefined;
  // The row that ends the statement must be the one that the shape describes.
  const before = tokens.slice(0, open - 1);
  if (before.some((token) => token.kind === 'placeholder' || /^(VALUES|SET|SELECT)$/.test(termOf(token))))
    return undefined;
  const row = tokens.slice(open);
  if (!row.every((_, at) => isSafeInRow(row, at))) return undefined;
  const placeholders = row.filter(({ kind }) => kind === 'placeholder').length;
  return { shape, keyword: tokens[open - 1]!.start, start: row[0]!.start, end: shape.end, placeholders };
}

function termOf(token: SqlToken | undefined): string {
  return token?.kind === 'word' ? token.text.toUpperCase() : (token?.text ?? '');
}

function isUnsafeAnywhere({ kind, text, start }: SqlToken, next: SqlToken | undefined): boolean {
  if (kind === 'placeholder') return next?.kind === 'number' && next.start === start + 1;
  return (kind === 'word' || kind === 'symbol') && UNSAFE_START.test(text);
}

function openingOfLastBracket(tokens: readonly SqlToken[]): number {
  if (tokens.at(-1)?.text !== ')') return -1;
  for (let at = tokens.length - 1, depth = 0; at >= 0; at--) {
    if (tokens[at]!.text === ')') depth++;
    else if (tokens[at]!.text === '(' && --depth === 0) return at;
  }
  return -1;
}

function isSafeInRow(row: readonly SqlToken[], at: number): boolean {
  const token = row[at]!;
  if (token.kind !== 'word' && token.kind !== 'quotedName' && token.kind !== 'string') return true;
  const [previous, term] = [termOf(row[at - 1]), termOf(token)];
  if (UNSAFE_WORDS.has(term) || previous === '.') return false;
  if (row[at + 1]?.text !== '(') return true;
  // After these, the bracket holds the size of a type.
  return previous === 'AS' || previous === '::' || SAFE_BEFORE_BRACKET.has(term);
}

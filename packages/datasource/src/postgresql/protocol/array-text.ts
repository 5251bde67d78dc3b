/**
 * Reads the server's text for an array: nested braces, quoted elements, NULLs, and bounds such as `[0:1]=`, which are
 * dropped. `undefined` where the text is not an array.
 */
export function parseArray(text: string, read: (element: string) => unknown, delimiter = ','): unknown[] | undefined {
  const open: unknown[][] = [];
  let at = text[0] === '[' ? text.indexOf('=') + 1 : 0;
  if (text[at] !== '{') return undefined;
  while (at < text.length) {
    const char = text[at];
    if (char === '{') {
      const inner: unknown[] = [];
      open.at(-1)?.push(inner);
      open.push(inner);
      at++;
    } else if (char === '}') {
      const done = open.pop();
      if (open.length === 0) return done;
      at++;
    } else if (char === delimiter) {
      at++;
    } else if (char === '"') {
      let element = '';
      let from = ++at;
      for (; at < text.length && text[at] !== '"'; at++) {
        if (text[at] !== '\\') continue;
        element += text.slice(from, at);
        from = ++at;
      }
      open.at(-1)!.push(read(element + text.slice(from, at++)));
    } else {
      const from = at;
      while (at < text.length && text[at] !== delimiter && text[at] !== '}') at++;
      const element = text.slice(from, at);
      open.at(-1)!.push(element === 'NULL' ? null : read(element));
    }
  }
  return undefined;
}

/** Writes an array as the server reads it. With `flat`, an inner array is an element and not a dimension. */
export function formatArray(items: readonly unknown[], write: (element: unknown) => string, flat = false): string {
  let text = '';
  for (let at = 0; at < items.length; at++) {
    const item = items[at];
    if (at > 0) text += ',';
    if (item == null) text += 'NULL';
    else if (typeof item === 'number') text += String(item);
    else if (!flat && Array.isArray(item)) text += formatArray(item, write);
    else text += quoteElement(write(item));
  }
  return `{${text}}`;
}

const SPECIAL = /["\\]/;

/** One element of an array, which the server reads as this very text. */
export function quoteElement(text: string): string {
  return `"${SPECIAL.test(text) ? text.replace(/["\\]/g, '\\$&') : text}"`;
}

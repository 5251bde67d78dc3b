import { dialectOf, type Place } from '../harness/database.js';
import type { Measurement } from '../harness/measure.js';
import type { Workload } from '../harness/workload.js';
import { ratioWithSpread } from './lines.js';

/** One workload on one database. */
export interface Cell {
  readonly workload: Workload;
  readonly place: Place;
  readonly measurements: readonly Measurement[];
}

const TITLES: Record<Place, string> = {
  sqlite: 'SQLite',
  postgresql: 'PostgreSQL',
  mysql: process.env.TYBATIS_MYSQL_URL ? 'MySQL or MariaDB' : 'MariaDB',
  'sqlite-memory': 'SQLite in memory',
};
const LEAST_NOISE = 0.03;
const LEGEND = `Times the tuned driver: the median, and the middle half of the rounds. A peer in bold is ahead of tybatis by
more than the noise, which is the control's distance from 1, and at least 3%.`;

const peersOf = ({ workload, measurements }: Cell): Measurement[] =>
  measurements.slice(2).filter(({ name }) => !(name in workload.contenders));

function rowOf(cell: Cell): string[] {
  const { workload, place, measurements } = cell;
  const tybatis = measurements.find(({ name }) => name === 'tybatis')!;
  const target = workload.target(dialectOf(place));
  const noise = Math.max(LEAST_NOISE, Math.abs(measurements[1]!.ratio - 1));
  const ahead = peersOf(cell).filter(({ ratio }) => tybatis.ratio > ratio * (1 + noise));
  const faults = [
    ...(tybatis.ratio > target ? ['**missed**'] : []),
    ...(ahead.length > 0 ? [`**lost** to ${ahead.map(({ name }) => name).join(', ')}`] : []),
  ];
  const peers = peersOf(cell).map((peer) =>
    ahead.includes(peer) ? `**${peer.ratio.toFixed(2)}**` : peer.ratio.toFixed(2),
  );
  return [workload.name, TITLES[place], ratioWithSpread(tybatis), String(target), ...peers, faults.join('; ') || 'met'];
}

/** The Markdown table of docs/performance.md. */
export function markdownTable(cells: readonly Cell[]): string {
  const head = ['Workload', 'Database', 'tybatis', 'Target', ...peersOf(cells[0]!).map(({ name }) => name), 'Result'];
  const rows = cells.map(rowOf);
  const widths = head.map((title, i) => Math.max(title.length, ...rows.map((row) => row[i]!.length)));
  const lines = [head, widths.map((width) => '-'.repeat(width)), ...rows].map(
    (row) => `| ${row.map((text, i) => text.padEnd(widths[i]!)).join(' | ')} |`,
  );
  return `${LEGEND}\n\n${lines.join('\n')}`;
}

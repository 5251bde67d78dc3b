import { dialectOf, withDatabase, type Database, type DatabaseName, type Place, type Tables } from './database.js';
import { measure, type Contender, type Measurement } from './measure.js';

/** A contender at work, on a connection of its own. */
export interface Runner extends Pick<Contender, 'run'> {
  /** Its own way to the tables, which is the only one in memory. */
  readonly tables?: Tables | undefined;
  /** Throws if what the last run left in the program does not fit the tables. */
  readonly verify?: ((tables: Tables) => Promise<void>) | undefined;
  readonly close: () => unknown;
}

/** Connects one contender. */
export type Entrant = (database: Database) => Runner | Promise<Runner>;

export type WorkloadName = 'point' | 'search' | 'scan' | 'graph' | 'insert';

/** Another library's way to do each workload. */
export type Peer = Readonly<Record<WorkloadName, Entrant>>;

/** One job, and the ways to do it. */
export interface Workload {
  readonly name: WorkloadName;
  readonly description: string;
  /** The most that tybatis may take, in times the tuned driver. */
  target(name: DatabaseName): number;
  /** The statements that make and fill its tables. */
  tables(name: DatabaseName): string[];
  /** How many calls have their results compared, where the input varies. */
  readonly checkedCalls?: number;
  /**
   * The fewest runs of a turn, where a run meets a garbage collection about every other time. The times of single runs
   * then fall into two groups, and their median jumps between those.
   */
  readonly turnRuns?: number;
  /** For a workload that writes: how to undo a run, and the query that shows what it did. */
  readonly writes?: { undo(name: DatabaseName): string[]; readonly query: string };
  /** The tuned driver. It is entered twice, and how far the control is from 1 shows the noise. */
  readonly baseline: Entrant;
  /** `tybatis`, which the target is for, and other ways to use it. */
  readonly contenders: Readonly<Record<string, Entrant>>;
}

/** Makes a contender of a runner. */
export function contenderOf(name: string, runner: Runner, database: Database, writes: Workload['writes']): Contender {
  if (!writes) return { name, run: runner.run };
  const tables = database.tables ?? runner.tables!;
  return {
    name,
    run: runner.run,
    async reset() {
      for (const statement of writes.undo(database.name)) await tables.exec(statement);
    },
    async outcome() {
      await runner.verify?.(tables);
      return tables.rows(writes.query);
    },
  };
}

/** Measures one workload on one database. */
export function runWorkload(
  workload: Workload,
  place: Place,
  peers: Readonly<Record<string, Peer>>,
  rounds: number | undefined,
): Promise<Measurement[]> {
  const entrants = [
    ...Object.entries({ 'tuned driver': workload.baseline, control: workload.baseline, ...workload.contenders }),
    ...Object.entries(peers).map(([name, peer]) => [name, peer[workload.name]] as const),
  ];
  return withDatabase(place, workload.tables(dialectOf(place)), async (database) => {
    const runners: Runner[] = [];
    try {
      for (const [, enter] of entrants) runners.push(await enter(database));
      const contenders = entrants.map(([name], i) => contenderOf(name, runners[i]!, database, workload.writes));
      const { checkedCalls, turnRuns } = workload;
      return await measure(contenders, { rounds, checkedCalls, turnRuns });
    } finally {
      for (const runner of runners) await runner.close();
    }
  });
}

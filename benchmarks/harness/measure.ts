import { isDeepStrictEqual } from 'node:util';

/** One way to do a workload. */
export interface Contender {
  readonly name: string;
  /** Does the work once, and is awaited. The number of the call picks the input. */
  readonly run: (call: number) => unknown;
  /** Comes before each run, and is not timed. */
  readonly reset?: (() => Promise<void>) | undefined;
  /** Reads what a run has written. It is compared in place of what the run returns. */
  readonly outcome?: (() => Promise<unknown>) | undefined;
}

/** How long to measure. Many short turns let a busy moment spoil few of them. */
export interface MeasureOptions {
  /** By default 120, or as many as fit in 10 seconds, but at least 30. */
  readonly rounds?: number | undefined;
  /** A turn repeats the work for about this long. */
  readonly turnMs?: number | undefined;
  /** The fewest runs of a turn. */
  readonly turnRuns?: number | undefined;
  /** For each contender. */
  readonly warmUpMs?: number | undefined;
  /** The fewest runs of a warm-up. */
  readonly warmUpRuns?: number | undefined;
  /** How many calls, from number 0, have their results compared. */
  readonly checkedCalls?: number | undefined;
}

/** How one contender did. */
export interface Measurement {
  readonly name: string;
  /** The median time of one run. */
  readonly ms: number;
  /** The median, over the rounds, of its time divided by the baseline's in that round. */
  readonly ratio: number;
  /** The first and third quartiles of those ratios. */
  readonly spread: readonly [number, number];
}

/** A contender that is many times slower than the baseline sits rounds out, so that it does not take most of the time. */
const SLOW = 3;

/** Times contenders in shuffled turns. The first is the baseline, and the others must give its result. */
export async function measure(
  contenders: readonly Contender[],
  { rounds, turnMs = 10, turnRuns = 1, warmUpMs = 400, warmUpRuns = 6, checkedCalls = 1 }: MeasureOptions = {},
): Promise<Measurement[]> {
  for (let call = 0; call < checkedCalls; call++) await checkResults(contenders, call);
  const warm: number[] = [];
  for (const contender of contenders) warm.push(await warmUp(contender, warmUpMs, warmUpRuns));
  const entries = contenders.map((contender, i) => ({
    contender,
    runs: contender.reset ? 1 : Math.max(turnRuns, Math.round(turnMs / warm[i]!)),
    every: Math.min(8, Math.ceil(warm[i]! / (SLOW * Math.max(turnMs, warm[0]!)))),
    times: new Map<number, number>(),
  }));
  const end = performance.now() + 10_000;
  const goesOn = (round: number): boolean =>
    rounds === undefined ? round < 30 || (round < 120 && performance.now() < end) : round < rounds;
  for (let round = 0; goesOn(round); round++) {
    for (const { contender, runs, every, times } of shuffled(entries)) {
      if (round % every === 0) times.set(round, await time(contender, round * runs, runs));
    }
  }
  return entries.map(({ contender: { name }, times }) => {
    const ratios = [...times].map(([round, ms]) => ms / entries[0]!.times.get(round)!);
    const spread = [quantile(ratios, 0.25), quantile(ratios, 0.75)] as const;
    return { name, ms: quantile([...times.values()], 0.5), ratio: quantile(ratios, 0.5), spread };
  });
}

async function checkResults([baseline, ...others]: readonly Contender[], call: number): Promise<void> {
  const expected = await resultOf(baseline!, call);
  if (expected == null || isDeepStrictEqual(expected, [])) throw new Error(`"${baseline!.name}" gives nothing.`);
  for (const contender of others) {
    if (isDeepStrictEqual(await resultOf(contender, call), expected)) continue;
    throw new Error(`"${contender.name}" gives another result than "${baseline!.name}", so nothing was timed.`);
  }
}

async function resultOf({ run, reset, outcome }: Contender, call: number): Promise<unknown> {
  await reset?.();
  const result = await run(call);
  return outcome ? outcome() : result;
}

/** Gives the time of one run once the code is hot. */
async function warmUp(contender: Contender, ms: number, runs: number): Promise<number> {
  const times: number[] = [];
  const end = performance.now() + ms;
  while (times.length < runs || performance.now() < end) times.push(await time(contender, times.length, 1));
  return quantile(times.slice(times.length >> 1), 0.5);
}

async function time({ run, reset }: Contender, firstCall: number, runs: number): Promise<number> {
  await reset?.();
  const start = performance.now();
  for (let i = 0; i < runs; i++) await run(firstCall + i);
  return (performance.now() - start) / runs;
}

function shuffled<T>(items: readonly T[]): T[] {
  const left = [...items];
  return items.map(() => left.splice(Math.floor(Math.random() * left.length), 1)[0]!);
}

/** The value below which this share of the values lies. */
export function quantile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const position = (sorted.length - 1) * share;
  const below = sorted[Math.floor(position)]!;
  return below + (sorted[Math.ceil(position)]! - below) * (position % 1);
}

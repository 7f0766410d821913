/** One timed run. It does its own set-up untimed, and gives a figure in the workload's unit. */
export type Measure = (scale: number) => number | Promise<number>;

export interface Workload {
  readonly name: string;
  /** What the figure counts. Default "per second". */
  readonly unit?: string;
  /** `scale` multiplies the amount of work: 1 for a real measurement, a fraction for a smoke test. */
  readonly ours: Measure;
  readonly baseline?: Measure;
  /** The least that ours / baseline should be. */
  readonly target?: number;
  /** Keeps it and its baseline on one core, since each core of a shared machine has its own noise. */
  readonly usesOneCore?: boolean;
}

/** Times `body`, which does `count` things, and gives things per second. */
export function perSecond(count: number, body: () => void): number {
  const start = performance.now();
  body();
  return (count / (performance.now() - start)) * 1000;
}

export interface Score {
  readonly coverage: number;
  readonly weight: number;
  readonly isEmpty: boolean;
}

function emptyScore(weight: number): Score {
  return { coverage: weight === 0 ? 100 : 0, weight, isEmpty: true };
}

export interface ItemProgress {
  coveredBins: number;
  readonly countedBins: number;
  readonly weight: number;
}

export function itemScore({ coveredBins, countedBins, weight }: ItemProgress): Score {
  if (countedBins === 0) return emptyScore(weight);
  return { coverage: (100 * coveredBins) / countedBins, weight, isEmpty: false };
}

/** The weighted mean of the parts that have something to cover. `weight` is that of the whole. */
export function meanScore(parts: readonly Score[], weight: number): Score {
  let [sum, weights] = [0, 0];
  for (const part of parts) {
    if (part.isEmpty) continue;
    sum += part.weight * part.coverage;
    weights += part.weight;
  }
  return weights === 0 ? emptyScore(weight) : { coverage: sum / weights, weight, isEmpty: false };
}

export function totalOf(types: readonly Score[]): number {
  const { isEmpty, coverage } = meanScore(types, 1);
  return isEmpty ? 100 : coverage;
}

/** Two decimals and a percent sign. Only a full figure reads 100.00%, and only 0 reads 0.00%. */
export function formatPercent(coverage: number): string {
  const partial = coverage > 0 && coverage < 100;
  return `${(partial ? Math.min(Math.max(coverage, 0.01), 99.99) : coverage).toFixed(2)}%`;
}

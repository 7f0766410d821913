/** What one candidate gives: pairs of a target's number and an amount, laid end to end. */
export type Offer = Uint32Array;

/**
 * Chooses few offers that together give every target its need, and lists them with the most useful
 * first. The smallest such set is NP-hard to find, so this is greedy. Earlier offers win ties.
 */
export function chooseOffers(offers: readonly Offer[], needs: readonly number[]): number[] {
  const chosen = greedy(offers, [...offers.keys()], needs);
  return greedy(offers, withoutRedundant(offers, chosen, needs), needs);
}

function greedy(offers: readonly Offer[], pool: number[], needs: readonly number[]): number[] {
  const left = Float64Array.from(needs);
  const gainOf = (offer: Offer): number => {
    let gain = 0;
    for (let i = 0; i < offer.length; i += 2) {
      const target = offer[i]!;
      if (left[target]! > 0) gain += Math.min(offer[i + 1]!, left[target]!) / needs[target]!;
    }
    return gain;
  };
  // Gains only fall, so an old gain is a bound, and most offers need no second look in a round.
  let candidates = pool.map((index) => ({ index, gain: Infinity }));
  const chosen: number[] = [];
  for (;;) {
    let best = { index: -1, gain: 0 };
    for (const candidate of candidates) {
      if (byGain(candidate, best) > 0) break;
      candidate.gain = gainOf(offers[candidate.index]!);
      if (byGain(candidate, best) < 0) best = candidate;
    }
    if (best.gain === 0) return chosen;
    chosen.push(best.index);
    addOffer(left, offers[best.index]!, -1);
    best.gain = 0;
    candidates = candidates.filter(({ gain }) => gain > 0).sort(byGain);
  }
}

function byGain(a: { index: number; gain: number }, b: { index: number; gain: number }): number {
  return b.gain - a.gain || a.index - b.index;
}

/** An early choice can be made needless by the later ones. */
function withoutRedundant(
  offers: readonly Offer[],
  chosen: readonly number[],
  needs: readonly number[],
): number[] {
  const totals = new Float64Array(needs.length);
  for (const index of chosen) addOffer(totals, offers[index]!, 1);
  return chosen.toReversed().filter((index) => {
    const offer = offers[index]!;
    for (let i = 0; i < offer.length; i += 2) {
      if (totals[offer[i]!]! - offer[i + 1]! < needs[offer[i]!]!) return true;
    }
    addOffer(totals, offer, -1);
    return false;
  });
}

export function addOffer(totals: Float64Array, offer: Offer, sign: 1 | -1): void {
  for (let i = 0; i < offer.length; i += 2) totals[offer[i]!]! += sign * offer[i + 1]!;
}

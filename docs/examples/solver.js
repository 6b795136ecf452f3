// Strong stability for separated preferences, over the JSON lines protocol.
const readline = require("node:readline");

const ranksOf = side =>
  new Map(Object.entries(side).map(([agent, ties]) =>
    [agent, new Map(ties.flatMap((tie, rank) => tie.map(partner => [partner, rank])))]));

function solve(instance) {
  const left = ranksOf(instance.doctors), hospitals = ranksOf(instance.hospitals);
  const listed = ranksOf(instance.doctors);
  const best = d => Math.min(...left.get(d).values());
  const top = d => [...left.get(d).keys()].filter(h => listed.get(d).get(h) === best(d));
  const keen = (d, h) => listed.get(d).get(h) <= best(d);

  for (;;) {
    // An edge goes if a rival with nothing better left would block it.
    const outranked = (d, h) => [...hospitals.get(h)].some(([rival, rank]) =>
      keen(rival, h) && (rank < hospitals.get(h).get(d) ||
        (rank === hospitals.get(h).get(d) && listed.get(rival).get(h) < best(rival))));
    let gone = [...left.keys()].flatMap(d => top(d).filter(h => outranked(d, h)).map(h => [d, h]));

    // Otherwise match the best edges. A search that fails has found a crowd.
    const holder = new Map();
    const place = (d, seen) => top(d).some(h =>
      !seen.has(h) && seen.add(h) && (!holder.has(h) || place(holder.get(h), seen)) && holder.set(h, d));
    for (const d of left.keys()) {
      const seen = new Set();
      if (!gone.length && !place(d, seen))
        gone = [d, ...[...seen].map(h => holder.get(h))].flatMap(c => top(c).map(h => [c, h]));
    }

    if (!gone.length) {
      const critical = ([h, ranks]) =>
        !holder.has(h) && !instance.closable.includes(h) && [...ranks.keys()].some(d => keen(d, h));
      return [...hospitals].some(critical) ? null : [...holder].map(([h, d]) => [d, h]);
    }
    for (const [d, h] of gone) left.get(d).delete(h);
  }
}

readline.createInterface({ input: process.stdin })
  .on("line", line => console.log(JSON.stringify({ matching: solve(JSON.parse(line)) })));

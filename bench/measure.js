import assert from 'node:assert';

/** The least of several timings, in seconds, and the last result. */
export async function best(count, work) {
  let [seconds, result] = [Infinity, undefined];
  for (let round = 0; round < count; round++) {
    const start = performance.now();
    result = await work();
    seconds = Math.min(seconds, (performance.now() - start) / 1000);
  }
  return { seconds, result };
}

/** The quickest of each side's timings. The sides take turns, so that a slow spell of the machine falls on both. */
export async function inTurns(rounds, ...sides) {
  const quickest = [];
  for (let round = 0; round < rounds; round++) {
    for (const [index, timed] of sides.entries()) {
      const timing = await timed();
      if (!quickest[index] || timing.seconds < quickest[index].seconds) quickest[index] = timing;
    }
  }
  return quickest;
}

export function geometricMean(values) {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function median(values) {
  const sorted = values.toSorted((left, right) => left - right);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}

const brief = (value) => String(Number(value.toPrecision(3)));

/** Prints a row of the results. `most` is the greatest ratio of ours to the peer's that meets the target. */
export function report(work, ours, peerName, peers, unit, most = undefined) {
  const ratio = ours / peers;
  const verdict = most === undefined ? '' : `at most ${brief(most)}: ${ratio <= most ? 'met' : 'MISSED'}`;
  console.log(
    `| ${work} | ${brief(ours)} ${unit} | ${peerName} ${brief(peers)} ${unit} | ${brief(ratio)} | ${verdict} |`,
  );
}

function comparable(cell) {
  return typeof cell === 'bigint' || cell instanceof Date ? Number(cell) : cell;
}

/** Rows may come in any order, and doubles may be summed in any order. */
export function assertSameRows(ours, theirs, what, { relative = 1e-7, absolute = 0 } = {}) {
  const isClose = (left, right) =>
    typeof left === 'number' && typeof right === 'number'
      ? Object.is(left, right) || Math.abs(left - right) <= Math.max(absolute, relative * Math.abs(left))
      : left === right;
  const unmatched = theirs.map((row) => row.map(comparable));
  assert.equal(ours.length, theirs.length, `The numbers of rows differ for ${what}.`);
  for (const row of ours.map((own) => own.map(comparable))) {
    const index = unmatched.findIndex(
      (other) => other.length === row.length && row.every((cell, column) => isClose(cell, other[column])),
    );
    assert(index >= 0, `The answers differ for ${what}:\n${row}\nis not among\n${unmatched.slice(0, 5).join('\n')}`);
    unmatched.splice(index, 1);
  }
}

export function haveSameRows(ours, theirs, tolerance = undefined) {
  try {
    assertSameRows(ours, theirs, '', tolerance);
    return true;
  } catch {
    return false;
  }
}

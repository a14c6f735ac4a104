// The five functions that Danfo takes from mathjs, which needs over a second to load. These pass over missing values.
const present = (values) => values.filter((value) => value !== null && value !== undefined && !Number.isNaN(value));

function numbers(values) {
  return present(values).map((value) => {
    if (Number.isNaN(Number(value))) throw new TypeError(`${JSON.stringify(value)} is not a number.`);
    return Number(value);
  });
}

function mean(values) {
  const all = numbers(values);
  return all.reduce((sum, value) => sum + value, 0) / all.length;
}

function variance(values) {
  const all = numbers(values);
  const centre = mean(all);
  return all.length < 2 ? NaN : all.reduce((sum, value) => sum + (value - centre) ** 2, 0) / (all.length - 1);
}

function median(values) {
  const sorted = Float64Array.from(numbers(values)).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function mode(values) {
  const counts = new Map();
  for (const value of present(values)) counts.set(value, (counts.get(value) ?? 0) + 1);
  const most = [...counts.values()].reduce((highest, count) => Math.max(highest, count), 0);
  return [...counts.keys()].filter((value) => counts.get(value) === most);
}

module.exports = { mean, median, mode, variance, std: (values) => Math.sqrt(variance(values)) };

function refuse() {
  throw new Error(
    "This Danfo has no Excel files, streamed URLs or PlotlyLib. Use CSV, fetch, and a frame's plot() or typespark's plot.",
  );
}

module.exports = Object.assign(refuse, {
  get: refuse,
  read: refuse,
  readFile: refuse,
  writeFile: refuse,
  newPlot: refuse,
  utils: { aoa_to_sheet: refuse },
});

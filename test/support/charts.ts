export const bundleOf = (value) => value[Symbol.for('Jupyter.display')]();
export const figureOf = async (chart) => (await bundleOf(chart))['application/vnd.plotly.v1+json'];
export const summaryOf = async (chart) => (await bundleOf(chart))['text/plain'];

/** Runs as script, draws a formula or adds an element wherever it is not kept as text. */
export const MARKUP = '</script><b>$x$</b><img src=x onerror="window.injected=1">';

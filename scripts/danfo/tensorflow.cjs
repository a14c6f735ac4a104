require('@tensorflow/tfjs-backend-cpu');
const core = require('@tensorflow/tfjs-core');
require('@tensorflow/tfjs-core/dist/public/chained_ops/register_all_chained_ops');

// Production mode drops the advice to install the native backend.
core.enableProdMode();
module.exports = { ...core, data: require('@tensorflow/tfjs-data') };

import { stringParam } from './param.js';

export const ONE_COLUMN_TO_ANOTHER = {
  inputCol: stringParam('The column to read.'),
  outputCol: stringParam('The column to add.', (uid) => `${uid}__output`),
};

export const PREDICTOR_COLUMNS = {
  featuresCol: stringParam('The column of feature vectors.', 'features'),
  labelCol: stringParam('The column of labels.', 'label'),
  predictionCol: stringParam('The column to add for the prediction. An empty name adds none.', 'prediction'),
};

export const CLASSIFIER_COLUMNS = {
  ...PREDICTOR_COLUMNS,
  rawPredictionCol: stringParam("The column to add for each class's score. An empty name adds none.", 'rawPrediction'),
  probabilityCol: stringParam(
    "The column to add for each class's probability. An empty name adds none.",
    'probability',
  ),
};

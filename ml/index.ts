export { DenseVector, SparseVector, type Vector } from '../spark/plan/vectors.js';
export { LogisticRegression, LogisticRegressionModel } from './classification/logistic-regression.js';
export { HashingTF } from './feature/hashing-tf.js';
export { Tokenizer } from './feature/tokenizer.js';
export { Vectors } from './linalg/vectors.js';
export { Pipeline, PipelineModel } from './pipeline.js';

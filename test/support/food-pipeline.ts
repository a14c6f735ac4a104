import { HashingTF, LogisticRegression, Pipeline, Tokenizer } from '../../ml/index.js';
import { parseCsvLine } from '../../spark/index.js';

/** The labelled inspections of the food tutorial, under a storage root. */
export function foodFrames(spark, root) {
  const [training, test] = [1, 2].map((part) => {
    const lines = spark.sparkContext.textFile(
      `${root}/HdiSamples/HdiSamples/FoodInspectionData/Food_Inspections${part}.csv`,
    );
    const rows = lines
      .map(parseCsvLine)
      .filter((fields) => /^(Fail|Pass)/.test(fields[12]))
      .map((fields) => [Number(fields[0]), Number(fields[12] !== 'Fail'), fields[13]]);
    return spark.createDataFrame(rows, 'id int, label double, violations string');
  });
  return { training, test };
}

export function foodPipeline(params) {
  const stages = [
    new Tokenizer({ inputCol: 'violations', outputCol: 'words' }),
    new HashingTF({ inputCol: 'words', outputCol: 'features' }),
    new LogisticRegression({ regParam: 0.01, ...params }),
  ];
  return new Pipeline({ stages });
}

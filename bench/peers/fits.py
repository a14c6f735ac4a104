"""Spark's side of the everyday fits. The first line gives the tables' files, and each further one is a piece to time."""

import json
import sys

from pyspark.ml import Pipeline, classification, clustering, evaluation, feature, recommendation, regression
from pyspark.ml.functions import vector_to_array
from pyspark.ml.tuning import CrossValidator, ParamGridBuilder

from local_spark import local_spark
from timing import best

FAMILIES = [classification, clustering, evaluation, feature, recommendation, regression]

spark = local_spark()
for table, path in json.loads(sys.stdin.readline()).items():
    spark.read.parquet(path).createOrReplaceTempView(table)
print(json.dumps("ready"), flush=True)


def create(name, params):
    return next(getattr(family, name) for family in FAMILIES if hasattr(family, name))(**params)


def estimator_of(stages, search):
    pipeline = Pipeline(stages=[create(*stage) for stage in stages])
    if not search:
        return pipeline
    grid = ParamGridBuilder()
    for name, values in search["grid"].items():
        grid.addGrid(pipeline.getStages()[-1].getParam(name), values)
    evaluator = create(search["evaluator"], {})
    return CrossValidator(estimator=pipeline, estimatorParamMaps=grid.build(), evaluator=evaluator, numFolds=search["folds"], seed=1)


def run(stages, sql, summary, search=None):
    def fit_and_transform():
        rows = spark.sql(sql)
        model = estimator_of(stages, search).fit(rows)
        output = model.transform(rows)
        if "vector" in summary:
            output = output.withColumn("entries", vector_to_array(summary["vector"]))
        return model, output, output.selectExpr(*(f"{sql} AS {name}" for name, sql in summary["measures"].items())).first().asDict()

    timing = best(1, fit_and_transform)
    model, output, answer = timing["result"]
    if search:
        answer["bestScore"] = max(model.avgMetrics)
    elif hasattr(model.stages[-1], "logPerplexity"):
        answer["logPerplexity"] = model.stages[-1].logPerplexity(output)
    return {"seconds": timing["seconds"], "result": answer}


for line in sys.stdin:
    print(json.dumps(run(**json.loads(line))), flush=True)
    spark.catalog.clearCache()

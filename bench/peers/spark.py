"""PySpark's side of the benchmarks, on every core."""

import csv
import json
import sys

from pyspark.ml import Pipeline
from pyspark.ml.classification import LogisticRegression
from pyspark.ml.feature import HashingTF, Tokenizer
from pyspark.sql import functions as F

from local_spark import local_spark
from timing import best

request = json.loads(sys.stdin.readline())
spark = local_spark()


def pipeline():
    words = Tokenizer(inputCol="violations", outputCol="words")
    features = HashingTF(inputCol="words", outputCol="features")
    return Pipeline(stages=[words, features, LogisticRegression(maxIter=10, regParam=0.01)])


def queries(path):
    """Times each query that comes as a further line, so that Spark can take turns with the others."""
    spark.read.parquet(path).createOrReplaceTempView("taxi")
    print(json.dumps("ready"), flush=True)
    for line in sys.stdin:
        print(json.dumps(best(1, lambda: [list(row) for row in spark.sql(json.loads(line)).collect()])), flush=True)


def text(path):
    return best(2, lambda: pipeline().fit(spark.read.parquet(path)).stages[2].intercept)


def food(folder):
    def lines(part):
        return spark.sparkContext.textFile(f"{folder}/Food_Inspections{part}.csv").map(lambda line: next(csv.reader([line])))

    def frame(fields):
        rows = fields.map(lambda row: (int(row[0]), row[1], row[12], row[13]))
        return spark.createDataFrame(rows, "id int, name string, results string, violations string")

    inspections = lines(1)
    inspections.take(1)
    df = frame(inspections)
    df.createOrReplaceTempView("CountResults")
    df.show(5)
    df.select("results").distinct().show()
    df.groupBy("results").count().collect()
    spark.sql("SELECT results, COUNT(results) AS cnt FROM CountResults GROUP BY results").collect()
    label = F.udf(lambda result: 0.0 if result == "Fail" else 1.0 if result.startswith("Pass") else -1.0, "double")
    labeled = df.select(label(df.results).alias("label"), "violations").where("label >= 0")
    labeled.take(1)
    test = frame(lines(2)).where("results IN ('Fail', 'Pass', 'Pass w/ Conditions')")
    predictions = pipeline().fit(labeled).transform(test)
    predictions.createOrReplaceTempView("Predictions")
    right, total = predictions.where("(prediction = 0) = (results = 'Fail')").count(), predictions.count()
    for predicted in (0, 1):
        for test in ("=", "<>"):
            spark.sql(f"SELECT count(*) FROM Predictions WHERE prediction = {predicted} AND results {test} 'Fail'").collect()
    return f"{right} of {total}"


print(json.dumps(globals()[request.pop("work")](**request)))

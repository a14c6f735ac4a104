"""Fills in real Spark's answers in a file of ML cases: python scripts/record-spark-ml.py test/ml/recorded/cases.jsonl

A case is a line with `sql` (or `libsvm`, a file in ../shared/data/mllib) and `stages`. The keys of `firstRows` and `model`, and the entries
of `evaluators`, say what to record. `call` is a statistical test, and `schema` asks for the added columns' types and metadata.
With `appliedTo`, the fitted stages transform that query's rows in place of those that they were fitted on.
"""
import json
import math
import sys
from decimal import Decimal
from pathlib import Path

from pyspark.ml import Estimator, PipelineModel, classification, clustering, evaluation, feature, regression, stat
from pyspark.ml.linalg import Matrices, Matrix, Vector, Vectors
from pyspark.sql import DataFrame, SparkSession


def plain(value):
    if isinstance(value, DataFrame):
        return plain(value.take(5))
    if isinstance(value, (Vector, Matrix)):
        return plain(value.toArray())
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, (list, tuple)):
        return [plain(item) for item in value]
    if isinstance(value, (float, Decimal)):
        return float(f"{value:.12g}") if math.isfinite(value) else json.dumps(value)
    return value


def argument(name, value):
    if name.endswith("BoundsOnCoefficients"):
        return Matrices.dense(len(value), len(value[0]), [entry for column in zip(*value) for entry in column])
    if isinstance(value, list):
        items = [argument("", item) for item in value]
        return Vectors.dense(items) if name.endswith("BoundsOnIntercepts") else items
    return float(value) if value in ("Infinity", "-Infinity") else value


def make(name, params):
    module = next(found for found in (feature, classification, regression, clustering, evaluation) if hasattr(found, name))
    stage = getattr(module, name)()
    for key, value in params.items():
        stage.set(stage.getParam(key), argument(key, value))
    return stage


def attribute(owner, path):
    for name in path.split("."):
        owner = getattr(owner, name)
        owner = owner() if callable(owner) else owner
    return plain(owner)


def record(spark, case, data):
    frame = spark.sql(case["sql"]) if "sql" in case else spark.read.format("libsvm").load(str(data / case["libsvm"]))
    frame = frame.coalesce(1)
    width = len(frame.columns)
    models = []
    for name, params in case["stages"]:
        stage = make(name, params)
        model = stage.fit(frame) if isinstance(stage, Estimator) else stage
        frame = model.transform(frame)
        models.append(model)
    if "appliedTo" in case:
        frame = PipelineModel(models).transform(spark.sql(case["appliedTo"]).coalesce(1))
    for name in case.get("firstRows", {}):
        case["firstRows"][name] = plain([row[name] for row in frame.take(5)])
    for path in case.get("model", {}):
        case["model"][path] = attribute(model, path)
    for entry in case.get("evaluators", []):
        entry[2:] = [plain(make(*entry[:2]).evaluate(frame))]
    if "schema" in case:
        case["schema"] = [[field.name, field.dataType.simpleString(), field.metadata] for field in frame.schema.fields[width:]]
    if "call" in case:
        owner, method = case["call"][0].split(".")
        case["firstRow"] = plain(getattr(getattr(stat, owner), method)(frame, *case["call"][1:]).first())
    return case


def record_file(spark, path, data):
    for statement in (path.parent / "tables.sql").read_text().split(";\n")[:-1]:
        spark.sql(statement)
    cases = [record(spark, json.loads(line), data) for line in path.read_text().splitlines()]
    path.write_text("".join(json.dumps(case, ensure_ascii=False, separators=(",", ":")) + "\n" for case in cases))


if __name__ == "__main__":
    builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
    session = builder.config("spark.driver.bindAddress", "127.0.0.1").config("spark.driver.host", "127.0.0.1").getOrCreate()
    record_file(session, Path(sys.argv[1]), Path(__file__).resolve().parents[2] / "shared/data/mllib")

"""Records real Spark's answers into the files of test/spark/recorded.

    python scripts/record-spark.py FILE.jsonl...

A line is a case, or a bare SQL query that is to become one. Cases that have an answer are left as they are. A case
has `sql`, or `code` (JavaScript) with its PySpark twin in `python`, and may have `setup` statements, a `timeZone` and
`ordered`. It needs `pip install pyspark==4.3.0`, Java 17 and ../shared.
"""
import json
import re
import sys
from pathlib import Path

VIEWS = ["emp", "dept", "trips", "docs"]


def start_spark():
    from pyspark.sql import SparkSession

    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.sql.shuffle.partitions": "1",
        "spark.sql.session.timeZone": "UTC",
    }
    spark = SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()
    spark.sparkContext.setLogLevel("OFF")
    script = (Path(__file__).resolve().parents[2] / "shared/reference/tables.sql").read_text(encoding="utf-8")
    for statement in filter(str.strip, script.split(";\n")):
        spark.sql(statement)
    return spark


def answer(spark, case):
    from pyspark.sql import Window, functions as F

    spark.conf.set("spark.sql.session.timeZone", case.get("timeZone", "UTC"))
    try:
        for statement in case.get("setup", []):
            spark.sql(statement).collect()
        names = {"spark": spark, "F": F, "Window": Window, **{view: spark.table(view) for view in VIEWS}}
        frame = spark.sql(case["sql"]) if "sql" in case else eval(case["python"], names)
        columns = frame.dtypes
        texts = [F.hex(f"c{i}") if kind == "binary" else F.col(f"c{i}").cast("string") for i, (_, kind) in enumerate(columns)]
        rows = frame.toDF(*[f"c{i}" for i in range(len(columns))]).select(texts).collect()
        ordered = case.get("ordered", bool(re.search(r"ORDER BY [^()]*$", case.get("sql", ""))))
        return {"columns": columns, "rows": [list(row) for row in rows], "ordered": ordered}
    except Exception as error:
        return {"error": getattr(error, "getCondition", lambda: None)() or "UNCLASSIFIED"}


def record(spark, path):
    lines = [line for line in Path(path).read_text(encoding="utf-8").split("\n") if line.strip()]
    cases = [json.loads(line) if line.startswith("{") else {"sql": line} for line in lines]
    answered = [case if "rows" in case or "error" in case else {**case, **answer(spark, case)} for case in cases]
    Path(path).write_text("".join(json.dumps(case, ensure_ascii=False) + "\n" for case in answered), encoding="utf-8")


if __name__ == "__main__":
    session = start_spark()
    for argument in sys.argv[1:]:
        record(session, argument)

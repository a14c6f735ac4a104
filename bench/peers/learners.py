"""The side of scikit-learn and LightGBM in the benchmarks."""

import json
import sys

import pandas

from timing import best


def text(path):
    from sklearn.feature_extraction.text import HashingVectorizer
    from sklearn.linear_model import LogisticRegression

    def fit():
        rows = pandas.read_parquet(path)
        hasher = HashingVectorizer(n_features=2**18, alternate_sign=False, norm=None, tokenizer=str.split, token_pattern=None)
        return LogisticRegression(max_iter=10).fit(hasher.transform(rows.violations), rows.label)

    return {"seconds": best(2, fit)["seconds"]}


def boosting(training, held, label):
    from lightgbm import LGBMRegressor

    def fit():
        rows = pandas.read_parquet(training)
        return LGBMRegressor(n_estimators=300, max_depth=5, num_leaves=32, verbose=-1).fit(rows.drop(columns=label), rows[label])

    fitted, rows = best(2, fit), pandas.read_parquet(held)
    return {"seconds": fitted["seconds"], "rmse": ((fitted["result"].predict(rows.drop(columns=label)) - rows[label]) ** 2).mean() ** 0.5}


request = json.load(sys.stdin)
print(json.dumps(globals()[request.pop("work")](**request)))

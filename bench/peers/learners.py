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


def boosting(path, label):
    from lightgbm import LGBMRegressor

    rows = pandas.read_parquet(path)
    held = rows.trip_time % 5 == 0
    features, training = rows.drop(columns=label), rows[~held]
    inputs = features[~held]
    fitted = best(2, lambda: LGBMRegressor(n_estimators=300, num_leaves=31, verbose=-1).fit(inputs, training[label]))
    return {"seconds": fitted["seconds"], "rmse": ((fitted["result"].predict(features[held]) - rows[held][label]) ** 2).mean() ** 0.5}


request = json.load(sys.stdin)
print(json.dumps(globals()[request.pop("work")](**request)))

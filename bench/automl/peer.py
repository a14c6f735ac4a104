"""Prints data sets that scikit-learn ships or generates, split, with the predictions of LightGBM's defaults."""
import json
import sys

import lightgbm
from sklearn import datasets
from sklearn.model_selection import train_test_split

SEED = int(sys.argv[1])
SETS = {
    "iris": ("classification", datasets.load_iris(return_X_y=True)),
    "wine": ("classification", datasets.load_wine(return_X_y=True)),
    "breast cancer": ("classification", datasets.load_breast_cancer(return_X_y=True)),
    "digits": ("classification", datasets.load_digits(return_X_y=True)),
    "diabetes": ("regression", datasets.load_diabetes(return_X_y=True)),
    "wide classes (generated)": ("classification", datasets.make_classification(800, 500, n_informative=10, random_state=SEED)),
    "wide Friedman (generated)": ("regression", datasets.make_friedman1(800, 300, noise=1, random_state=SEED)),
}


def rows(features, labels):
    return [{**{f"x{i}": v for i, v in enumerate(row)}, "label": y} for row, y in zip(features.tolist(), labels.tolist())]


results = []
for name, (task, (x, y)) in SETS.items():
    classifies = task == "classification"
    x_train, x_held, y_train, y_held = train_test_split(x, y, test_size=0.3, random_state=SEED, stratify=y if classifies else None)
    model = (lightgbm.LGBMClassifier if classifies else lightgbm.LGBMRegressor)(verbose=-1, n_jobs=1).fit(x_train, y_train)
    results.append({
        "name": name,
        "task": task,
        "training": rows(x_train, y_train),
        "held": rows(x_held, y_held),
        "predicted": model.predict(x_held).tolist(),
        "probabilities": model.predict_proba(x_held).tolist() if classifies else None,
    })
print(json.dumps(results))

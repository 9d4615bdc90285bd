"""Wrote format_3.pickle when run on commit 1f48117. A later commit must not rewrite that file."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd

from l1pca import L1PCA, certify, guarantee, solve
from l1pca.related import KernelL1PCA, l1_tucker, l21_pca, rotation_invariant_pca

rng = np.random.default_rng(3)
X = rng.normal(size=(60, 2)) @ rng.normal(size=(2, 6)) * 4 + rng.normal(size=(60, 6))
X[:3, 3] += 40
incomplete = pd.DataFrame(X, columns=list("abcdef")).mask(rng.random(X.shape) < 0.08)

skewed = np.exp(rng.normal(size=(150, 1)) + 0.4 * rng.normal(size=(150, 4)))
shifted = skewed - [np.quantile(skewed[:, 0], 0.02), 0, 0, 0]
mixed = np.column_stack([skewed, np.full(150, 7), np.arange(150) % 10 == 0, skewed[:, 0]])
mixed[5, 1] *= 1000
for table in (skewed, shifted, mixed):
    table[rng.random(table.shape) < 0.1] = np.nan
shifted[skewed[:, 1] > 5, 0] = np.nan  # this release imputes these cells absurdly

images = rng.normal(size=(40, 2)) @ rng.normal(size=(2, 120)) * 10 + rng.normal(size=(40, 120))
images.reshape(40, 12, 10)[:4, 3:8, 2:7] = 200

fits = {
    "principal": (L1PCA(2, axes="principal", trim=0.25), X),
    "fraction": (L1PCA(0.9, scale="mad"), X),
    "fill": (L1PCA(2, scale="mad", trim=0.25, cells="fill"), incomplete),
    "repair": (L1PCA(2, cells="repair", axes="principal"), incomplete),
    "images": (L1PCA(2, cells="repair", image_shape=(12, 10)), images),
    "skewed": (L1PCA(2, scale="mad", cells="fill"), skewed),
    "mixed": (L1PCA(2, scale="mad", cells="repair"), mixed),
    "shifted": (L1PCA(2, cells="fill"), shifted),
}
models = {}
for name, (model, data) in fits.items():
    model.fit(data)
    models[name] = {
        "model": model,
        "data": data,
        "attributes": {key: value for key, value in vars(model).items() if key.endswith("_")},
        "transform": model.transform(data),
        "diagnose": model.diagnose(data),
        "diagnose at 0.999": model.diagnose(data, level=0.999),
        "cell_residuals": model.cell_residuals(data),
        "repair": None if model.cells == "keep" else model.repair(data),
    }
kernels = [KernelL1PCA(2, "rbf", gamma=0.01).fit(X), KernelL1PCA(2, "linear").fit(X)]
fit = solve(X, 2, "guarded", tau=0.01, gamma=1, trace=True)
stored = {
    "X": X,
    "models": models,
    "kernels": [(kernel, kernel.transform(X)) for kernel in kernels],
    "unfitted": L1PCA(3, "nga", cells="fill"),
    "fit": fit,
    "certificate": certify(X, fit.components),
    "guarantee": guarantee(X, fit, f_max=9000),
    "subspace": l21_pca(X, 2),
    "invariant": rotation_invariant_pca(X, 2),
    "tucker": l1_tucker(X.reshape(60, 3, 2), (None, 2, 1)),
}
Path(__file__).with_name("format_3.pickle").write_bytes(pickle.dumps(stored, 4))

"""Wrote format_5.pickle when run on commit a5734cd. A later commit must not rewrite that file.

It fits the models of format 4 again, to the same data, and adds one whose trimmed rows are a group.
"""

import pickle
from pathlib import Path

import numpy as np
from sklearn.base import clone

from l1pca import L1PCA, certify, guarantee, solve
from l1pca.related import l1_tucker, l21_pca, rotation_invariant_pca

older = pickle.loads(Path(__file__).with_name("format_4.pickle").read_bytes())
fits = {name: (clone(old["model"]), old["data"]) for name, old in older["models"].items()}

rng = np.random.default_rng(5)
group = rng.normal(size=(150, 1)) + 0.1 * rng.normal(size=(150, 4))
group[:20] += [9, 0, 9, 0]
group[::7, 0] = np.nan  # this release imputes those of the group about its own mean
fits["group"] = L1PCA(1, cells="fill", trim=0.25), group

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
X = older["X"]
kernels = [clone(kernel).fit(X) for kernel, _ in older["kernels"]]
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
Path(__file__).with_name("format_5.pickle").write_bytes(pickle.dumps(stored, 4))

"""The modules that released notebooks import, such as `l1pca.experiments.figures`.

Each forwards its names to `l1pca_study`, from which new code imports.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

#: For each old module, where its names are now. "new as old" marks a name that has changed.
_MOVED = {
    "ablation": {".benchmark.ablation": ["ablate", "worth"]},
    "bench": {
        ".benchmark.bare": ["MOST_STEPS", "PARAMETERS as TEXTBOOK", "steps as textbook_steps"],
        ".benchmark.contestants": ["contest", "start_for"],
        ".benchmark.inputs": ["from_file"],
        ".benchmark.instruments": ["megabytes", "peak_megabytes", "timed"],
        ".benchmark.other_calls": ["other_call", "out_of_core"],
    },
    "controls": {".theorems.faults": ["FAULTS", "comparisons", "faulty"]},
    "cost": {".benchmark.work": ["counted", "in_own_span"]},
    "damage": {".datasets.contamination": ["corrupt_cells as spoil_cells", "occlude"]},
    "data": {
        ".datasets.contamination": ["add_noise_images", "occlude"],
        ".datasets.images": ["centred", "faces"],
        ".datasets.synthetic": ["WORKLOADS", "planted", "workload"],
        ".paths": ["ROOT"],
    },
    "drawing": {".output.figures": ["facets", "legend", "lines", "log_y", "look", "panels"]},
    "figures": {
        ".output.figures": [
            "ONE_COLUMN",
            "TWO_COLUMNS",
            "Figures",
            "facets",
            "legend",
            "lines",
            "log_y",
            "look",
            "panels",
            "show",
        ]
    },
    "findings": {
        ".report.comparison": ["against_pca"],
        ".report.description": ["colouring", "is_spectrum", "what_was_read"],
        ".report.hints": ["hints as doubts"],
        ".report.outliers": ["flagged_samples as standing_out"],
        ".report.text": ["listed", "number", "say"],
        ".report.variance": ["advice_on_k", "pca_variance_ratios as best_shares"],
    },
    "grid": {".trials.grid": ["at_best", "summarise", "sweep"]},
    "measures": {".trials.measures": ["angle", "mean_distance", "pixel_error", "recognition"]},
    "own": {".datasets.user_data": ["at_most", "note", "table", "image_folder as pictures"]},
    "plugins": {".baselines.subspace": ["Subspace"]},
    "problems": {".theorems.problems": ["CYCLING", "chain", "half_circle", "problem"]},
    "pursuit": {".baselines.pcp": ["pursuit"]},
    "real": {".datasets.real_tables": ["TABLES", "classic", "labelled"]},
    "report": {".report.export": ["write_csv"], ".report.source": ["load"]},
    "rivals": {
        ".baselines.methods": [
            "chosen",
            "is_solver",
            "solver_options",
            "fit_baseline as fit_rival",
            "TABLE_BASELINES as RIVALS",
        ],
        ".baselines.registry": ["METHODS", "baseline as rival"],
    },
    "tables": {".output.tables": ["Markdown", "show"]},
    "theorems": {
        "l1pca._theory.guarantee": ["step_bounds"],
        ".theorems.cases": ["case"],
        ".theorems.check": ["check"],
        ".theorems.claims": ["NAMES", "OURS", "TABLE_1"],
        ".theorems.problems": ["problem"],
        ".theorems.runs": ["path", "steps_of"],
    },
}


def _old_module(name: str, homes: dict[str, list[str]]) -> ModuleType:
    """Return a module that imports each of its names at the first use."""
    module = ModuleType(f"{__name__}.{name}")
    places = {}
    for home, entries in homes.items():
        for entry in entries:
            new, _, old = entry.partition(" as ")
            places[old or new] = home, new

    def find(old: str) -> Any:
        if old not in places:
            raise AttributeError(f"module {module.__name__!r} has no attribute {old!r}")
        home, new = places[old]
        return getattr(import_module(home, "l1pca_study"), new)

    vars(module).update(__getattr__=find, __all__=list(places))
    return module


__path__: list[str] = []  # so that Python takes this module for a package
for _name, _homes in _MOVED.items():
    globals()[_name] = sys.modules[f"{__name__}.{_name}"] = _old_module(_name, _homes)

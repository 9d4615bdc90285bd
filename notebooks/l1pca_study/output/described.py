"""The parameters for which each notebook's figures were designed.

With our own list of methods, a figure leaves some to the tables, so that it stays legible. With
any other list it draws them all. A notebook tells the two cases apart with `is_default`.
"""

from typing import Any

DESCRIBED: dict[str, dict[str, Any]] = {
    "00_algorithms": {"methods": ["NGA", "S-PNGA", "PAMe", "S-PAMe", "guarded"]},
    "02_outliers": {
        "methods": [
            "PCA",
            "PCA, robust centre",
            "greedy",
            "NGA",
            "PAMe",
            "L1-PCA",
            "spherical PCA",
            "MinCovDet PCA",
            "pursuit",
            "trimmed L1-PCA",
            "PCA of kept",
        ]
    },
    "03_faces": {
        "projections": ["PCA", "greedy", "NGA", "PAMe", "spherical PCA"],
        "methods": [
            "mean",
            "saturated",
            "PCA",
            "NGA",
            "trimmed, L1 scores",
            "pursuit",
            "cell repair",
        ],
    },
    "04_components": {
        "methods": ["PCA", "rotated PCA", "greedy", "rotated greedy", "NGA", "auto"],
        "solvers": ["NGA", "PAMe", "guarded", "auto"],
    },
    "06_quality": {"methods": ["greedy", "NGA", "S-PAMe", "guarded", "bitflip", "auto"]},
    "07_related": {
        "methods": ["PCA", "L1-PCA", "L2,1-PCA", "rotation-invariant", "L1-HOOI", "kernel L1-PCA"]
    },
    "10_real_outliers": {
        "methods": ["PCA", "spherical PCA", "L1-PCA", "PCA of kept", "trimmed L1-PCA"]
    },
}


def is_default(notebook: str, **parameters: Any) -> bool:
    """Say whether some parameters of one of our notebooks have the values that we gave them.

    Parameters
    ----------
    notebook : str
        The name of the notebook, or of the original if it is a copy.
    **parameters
        Their current values.

    Returns
    -------
    bool

    Examples
    --------
    >>> is_default("04_components", solvers=["NGA", "mine:adaptive"])
    False
    """
    described = DESCRIBED.get(notebook, {})
    return all(described.get(name) == value for name, value in parameters.items())

"""The headline results of the experiments."""

from pathlib import Path

import pandas as pd

from l1pca_study.commands.quoted import Facts

#: For each quoted angle: the kind of outlier, their fraction and the method.
ANGLES = {
    "scattered_pca": ("scattered", 0.1, "PCA"),
    "scattered_l1": ("scattered", 0.1, "L1-PCA"),
    "cluster_l1": ("cluster", 0.25, "L1-PCA"),
    "cluster_trimmed": ("cluster", 0.25, "trimmed L1-PCA"),
    "cluster_trimmed_pca": ("cluster", 0.25, "PCA of kept"),
}
#: For each quoted error per pixel: the occluder, the fraction of occluded images and the method.
FACE_ERRORS = {
    "faces_pca": ("grey noise", 0.2, "PCA"),
    "faces_l1": ("grey noise", 0.2, "NGA"),
    "faces_masked_pcp": ("grey noise", 0.2, "pursuit, masked"),
    "faces_repair": ("grey noise", 0.2, "cell repair"),
}
PROJECTIONS = {"kwak_pca": "PCA", "kwak_nga": "NGA", "kwak_spherical": "spherical PCA"}


def study(figures: Path) -> Facts:
    """Yield the errors under outliers and occlusions, and the gain over the greedy method."""
    outliers = pd.read_csv(figures / "02_outliers_by_share.csv")
    angles = outliers.set_index(["kind", "share", "method"])["median"]
    for name, case in ANGLES.items():
        decimals = 0 if angles[case] >= 10 else 1
        yield name, f"{angles[case]:.{decimals}f}°"

    faces = pd.read_csv(figures / "03_faces_best.csv")
    errors = faces.set_index(["occluder", "share", "method"])["median"]
    for name, case in FACE_ERRORS.items():
        yield name, f"{errors[case]:.0f}"

    kwak = pd.read_csv(figures / "03_faces_kwak.csv").set_index(["protocol", "K", "method"])
    for name, method in PROJECTIONS.items():
        yield name, f"{kwak['median']['patches of dots', 20, method]:.1f}"

    components = pd.read_csv(figures / "04_components_greedy.csv")
    ratios = components.set_index(["data", "K", "method"])["over_greedy"]
    for name, method in {"gain_auto": "auto", "gain_rotated": "rotated greedy"}.items():
        yield name, f"{100 * (ratios['faces', 40, method] - 1):.0f} %"

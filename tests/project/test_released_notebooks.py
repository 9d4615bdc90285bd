"""A notebook that was copied from a release still runs, and its parameters still exist."""

import shutil
import subprocess
from importlib import import_module

import cloudpickle
import pytest
from conftest import ROOT
from matplotlib.figure import Figure
from notebook_tools import run_cells

from l1pca import experiments
from l1pca_study.commands import parameters
from l1pca_study.output import layout

#: Each release's notebooks, and parameters that make them quick.
RELEASES = {
    "d6416fe": {
        "01_tour": "n=10",
        "02_outliers": "n=50 d=6 K=2 draws=1 shares=[0.1] factors=[1]",
        "03_faces": "shrink=8 Ks=[2] recognition_Ks=[2] shares=[0.1] usual_K=2 draws=1",
        "04_components": "shrink=8 Ks=[1,2] starts=1 nested_up_to=2 tiny_sizes=[4] tiny_runs=2",
        "05_finite_steps": "K=2 problems=2 draws=1 taus=[0.01,1] betas=[1,10] gammas=[1e-5,2]",
        "06_quality": "sizes=[[8,3,1]] problems=1 Ks=[1] shrink=8",
        "07_related": "draws=1 shrink=8 Ks=[4] face_draws=1",
        "08_bench": "starts=1 size=0.02 ns=[99,200] ds=[6,9] Ks=[1,2] disk_chunks=0 pause=0 "
        "others=[]",
        "09_explore": "K=1",
    },
    "52ac29a": {
        "01_tour": "n=10",
        "02_outliers": "n=50 d=6 K=2 draws=1 shares=[0.1] factors=[1] Ks=[1] cell_shares=[0.1] "
        "starts=3",
        "03_faces": "shrink=8 Ks=[2] repair_K=2 recognition_Ks=[2] shares=[0.1] draws=1 "
        "weights=[1] occluders=[solid]",
        "04_components": "shrink=8 Ks=[1,2] starts=2 nested_up_to=2 tiny_sizes=[4] tiny_runs=2",
        "05_finite_steps": "K=2 problems=3 control_problems=1 draws=1 lengths=[4,9] "
        "taus=[0.01,1] betas=[1,10] gammas=[1e-5,2]",
        "06_quality": "sizes=[[8,3,1]] problems=2 starts=[1,2] Ks=[1] shrink=8",
        "07_related": "draws=1 shrink=8 Ks=[4] face_draws=1",
        "08_bench": "starts=1 size=0.02 ns=[99,200] ds=[6,9] Ks=[1,2] disk_chunks=0 pause=0 "
        "real=[irises] ablation_starts=0 others=[['exact',9,2,1]]",
        "09_explore": "K=1",
        "10_real_outliers": "labelled=[wine] shares=[0.1] Ks=[1] draws=1",
    },
    "1f48117": {
        "00_algorithms": "data=irises K=2 tau=0.1 beta=1 gamma=0.5",
        "01_tour": "n=10",
        "02_outliers": "n=50 d=6 K=2 draws=1 shares=[0,0.1] factors=[1] Ks=[1,9] "
        "cell_shares=[0.1] starts=3 weights=[1]",
        "03_faces": "shrink=8 Ks=[2,3] repair_K=3 recognition_Ks=[2] shares=[0.1] draws=1 "
        "weights=[1] occluders=[solid]",
        "04_components": "shrink=8 Ks=[1,2] starts=2 nested_up_to=2 tiny_sizes=[4] tiny_runs=5",
        "05_finite_steps": "K=2 large_K=2 problems=3 control_problems=1 draws=1 lengths=[4,9] "
        "taus=[0.01,1] betas=[1,10] gammas=[1e-5,2]",
        "06_quality": "sizes=[[8,3,1]] problems=2 starts=[1,2] Ks=[1,2] shrink=8",
        "07_related": "draws=1 shrink=8 Ks=[4] face_draws=1",
        "08_bench": "starts=1 size=0.02 ns=[99,200] ds=[6,9] Ks=[1,2] disk_chunks=0 pause=0 "
        "real=[irises] ablation_starts=0 "
        "others=[['exact',9,2,1],['repair',99,5,2],['read_table',99,5,0]] "
        "middle=[[300,9,2]] sweep_ns=[300,900] sweep_shapes=[[5,2]]",
        "09_explore": "K=1",
        "10_real_outliers": "labelled=[wine] shares=[0.1] Ks=[1] draws=1",
    },
}
RELEASES["b5083c7"] = RELEASES["1f48117"] | {
    "03_faces": RELEASES["1f48117"]["03_faces"] + " images_per_trial=60 projection_Ks=[2] usual_K=2"
}
RELEASES["a5734cd"] = RELEASES["b5083c7"]
NOTEBOOKS = [(release, name) for release, names in RELEASES.items() for name in names]


def copy_from_history(release, name, folder):
    command = ["git", "show", f"{release}:notebooks/{name}.ipynb"]
    shown = shutil.which("git") and subprocess.run(command, cwd=ROOT, capture_output=True)
    if not shown or shown.returncode:
        pytest.skip("needs the project's history")
    copy = folder / f"{name}.ipynb"
    copy.write_bytes(shown.stdout)
    return copy


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(("release", "name"), NOTEBOOKS)
def test_a_released_notebook_runs_and_its_parameters_remain(release, name, tmp_path, monkeypatch):
    copy = copy_from_history(release, name, tmp_path)
    current = ROOT / "notebooks" / copy.name
    assert parameters.defaults(copy).keys() <= parameters.defaults(current).keys()
    monkeypatch.setattr(Figure, "savefig", lambda *_, **__: None)  # most of the time goes there
    monkeypatch.setattr(layout, "finish", lambda figure: None)
    run_cells(copy, RELEASES[release][name], tmp_path)
    assert list(tmp_path.glob("*.csv"))


def test_every_forwarded_name_exists_and_can_reach_a_worker_process():
    for name in experiments._MOVED:
        module = import_module(f"l1pca.experiments.{name}")
        assert cloudpickle.loads(cloudpickle.dumps(module)) is module
        assert all(hasattr(module, old) for old in module.__all__)
        assert not hasattr(module, "absent")

"""The benchmark's tables and headline figures, from the CSV files that `make bench` writes."""

from pathlib import Path

import pandas as pd

from l1pca_study.benchmark import ablation
from l1pca_study.benchmark.contestants import largest_drop
from l1pca_study.benchmark.instruments import geometric_mean
from l1pca_study.commands.quoted import Facts
from l1pca_study.output.tables import show

SECONDS = "{:.2g} s"
FACTOR = "{:.1f}×"
OBJECTIVE_RATIO = "{:.4f}"


def speed(bench: Path) -> Facts:
    """Yield the name and the text of each placeholder that the benchmark fills."""
    yield from _real_data(bench)
    yield from _middle_sizes(bench)
    yield from _workloads(bench)
    yield from _other_calls(bench)
    yield from _ablation(bench)


def _markdown(table: pd.DataFrame, **columns: tuple[str, str]) -> str:
    """Return a table as a block of Markdown. Each keyword gives a column's title and format."""
    cells = {title: table[key].map(form.format) for key, (title, form) in columns.items()}
    return f"\n\n{show(pd.DataFrame(cells))}\n\n"


def _with_shapes(table: pd.DataFrame) -> pd.DataFrame:
    """Add a column `shape` that reads "n × d, K". A K of 0 is left out."""
    shapes = []
    for n, d, K in zip(table.n, table.d, table.K, strict=True):
        shapes.append(f"{n:,} × {d:,}, {K}" if K else f"{n:,} × {d:,}")
    return table.assign(shape=shapes)


def _real_data(bench: Path) -> Facts:
    parts = [pd.read_csv(bench / name) for name in ("08_bench_real.csv", "08_files_race.csv")]
    real = pd.concat(parts).sort_values("pame_runs", kind="stable", ignore_index=True)
    table = _markdown(
        _with_shapes(real),
        data=("Data", "{}"),
        shape=("n × d, K", "{}"),
        seconds=("`auto`", SECONDS),
        pame_runs=("Runs of PAMe", "{}"),
        pame_seconds=("Their time", SECONDS),
        speed=("Speed over theirs", FACTOR),
        objective_over_pame=("Objective over their best", OBJECTIVE_RATIO),
    )
    yield "real", table
    speeds = real.set_index("data").speed
    yield "speed_a9a", f"{speeds['a9a']:.1f}"
    yield "speed_w8a", f"{speeds['w8a']:.1f}"
    yield "speed_small", f"{geometric_mean(real.speed[real.pame_runs > 1]):.1f}"


def _middle_sizes(bench: Path) -> Facts:
    middle = pd.read_csv(bench / "08_bench_middle.csv")
    table = _markdown(
        _with_shapes(middle),
        data=("Data", "{}"),
        shape=("n × d, K", "{}"),
        seconds=("`auto`", SECONDS),
        time_in_runs=("In runs of PAMe", "{:.1f}"),
        objective_over_pame=("Objective over one run's", OBJECTIVE_RATIO),
    )
    yield "middle", table
    yield "middle_time", f"{geometric_mean(middle.time_in_runs):.1f}"
    yield "middle_objective", OBJECTIVE_RATIO.format(middle.objective_over_pame.min())

    sweeps = pd.read_csv(bench / "08_bench_sweep.csv").query("method == 'auto'").sort_values("n")
    drops = sweeps.groupby("shape")["median"].apply(largest_drop)
    yield "sweep_drop", f"{drops.max():.1f}"
    fixed_costs = pd.read_csv(bench / "08_bench_fixed_cost.csv")
    yield "fixed_cost", f"{geometric_mean(fixed_costs.ratio):.1f}"


def _workloads(bench: Path) -> Facts:
    runs = pd.read_csv(bench / "08_bench_workloads.csv")
    seconds_by_method = runs.pivot_table("seconds", index="workload", columns="method")
    auto = runs.query("method == 'auto'").join(seconds_by_method, on="workload")
    table = _markdown(
        auto,
        workload=("Workload", "{}"),
        auto=("`auto`", SECONDS),
        NGA=("NGA", SECONDS),
        PAMe=("PAMe", SECONDS),
        PCA=("PCA", SECONDS),
        speed_over_nga=("Speed over NGA", FACTOR),
        objective_over_pame=("Objective over PAMe's", OBJECTIVE_RATIO),
        input_mb=("Input", "{:.0f} MB"),
        peak_mb=("Peak beyond it", "{:.0f} MB"),
    )
    yield "workloads", table
    yield "speed_nga", f"{geometric_mean(auto.speed_over_nga):.1f}"

    small, large = pd.read_csv(bench / "08_bench_tenfold.csv").itertuples()
    yield "tenfold_memory", f"{large.peak_mb / small.peak_mb:.1f}"
    yield "tenfold_time", f"{large.seconds / small.seconds:.0f}"


def _other_calls(bench: Path) -> Facts:
    table = _markdown(
        _with_shapes(pd.read_csv(bench / "08_bench_others.csv")),
        method=("Call", "`{}`"),
        shape=("n × d, K", "{}"),
        seconds=("Time", SECONDS),
        peak_mb=("Peak memory", "{:.1f} MB"),
    )
    yield "others", table
    (dask,) = pd.read_csv(bench / "08_bench_dask.csv").itertuples()
    yield "dask_seconds", f"{dask.seconds:.0f}"
    yield "dask_in_memory", f"{dask.seconds_in_memory:.1f}"


def _ablation(bench: Path) -> Facts:
    runs = pd.concat(pd.read_csv(file) for file in sorted(bench.glob("*_ablation.csv")))
    stages = ablation.worth(runs).reset_index()
    table = _markdown(
        stages,
        stage=("Without", "{}"),
        sets=("Data sets", "{}"),
        time=("Time", "{:.2f}×"),
        most_time=("At most", "{:.2f}×"),
        objective=("Objective", "{:+.3f}"),
        worst_objective=("At worst", "{:+.3f}"),
    )
    yield "ablation", table

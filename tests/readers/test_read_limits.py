"""Every format is refused past its size limit, and before the memory is spent."""

import gzip
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from conftest import saved, workbook
from PIL import Image
from scipy import sparse
from scipy.io import savemat

from l1pca_io import _limits, read_images, read_table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
N, D = 20_000, 50  # 8 MB as float64
MAX_PEAK_BYTES = 5 * 10**6
ROW = ",".join(["0"] * D) + "\n"
ARFF_HEADER = "@relation r\n" + "".join(f"@attribute a{j} real\n" for j in range(D)) + "@data\n"


def zeros():
    return np.zeros((N, D))


def mat(variables, **options):
    return saved(lambda stream: savemat(stream, variables, **options))


#: Each function returns a file with N × D cells.
FILES = {
    "csv": lambda: (ROW * N).encode(),
    "csv.gz": lambda: gzip.compress((ROW * N).encode()),
    "npy": lambda: saved(np.save, zeros()),
    "npz": lambda: saved(np.savez_compressed, zeros()),
    "mat": lambda: mat({"X": zeros()}),
    "sparse.mat": lambda: mat({"X": sparse.csc_array((N, D))}),
    "struct.mat": lambda: mat({"n": 1, "data": {"X": zeros()}}),
    "parquet": lambda: pd.DataFrame(zeros()).add_prefix("x").to_parquet(),
    "lists.parquet": lambda: pd.DataFrame({"x": list(zeros())}).to_parquet(),
    "arff": lambda: (ARFF_HEADER + ROW * N).encode(),
    "libsvm": lambda: f"1 {N}:1\n".encode() * D,
    "xlsx": lambda: workbook(sheet=[{1000: 1}] * (N * D // 1000)),
}


def peak_bytes_until_refusal(reader, path, message):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=message):
            reader(path)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("suffix", FILES)
def test_too_many_cells(suffix, tmp_path, monkeypatch):
    monkeypatch.setattr(_limits, "MAX_CELLS", N * D - 1)
    monkeypatch.setattr(_limits, "MAX_CONTAINER_BYTES", N * D - 1)
    monkeypatch.setattr(_limits, "MAX_SHEET_CELLS", N * D // 10)
    monkeypatch.setattr("l1pca_io._formats.decoding.BLOCK_CHARACTERS", 5000)
    file = tmp_path / f"t.{suffix}"
    file.write_bytes(FILES[suffix]())
    assert peak_bytes_until_refusal(read_table, file, "past the limit of") < MAX_PEAK_BYTES


def test_too_many_pixels(tmp_path, monkeypatch):
    monkeypatch.setattr(_limits, "MAX_CELLS", N * D - 1)
    Image.new("L", (N, D)).save(tmp_path / "a.png")
    assert peak_bytes_until_refusal(read_images, tmp_path, "past the limit of") < MAX_PEAK_BYTES


def test_a_table_at_the_limit_is_read(read, monkeypatch):
    monkeypatch.setattr(_limits, "MAX_CELLS", 4)
    assert read("a,b\n1,2\n3,4\n").shape == (2, 2)
    assert read(saved(np.save, np.eye(2))).shape == (2, 2)


def test_only_the_chosen_variable_of_a_mat_file_counts(read, monkeypatch):
    monkeypatch.setattr(_limits, "MAX_CELLS", 4)
    assert read(mat({"large": np.eye(3), "small": np.eye(2)}), sheet="small").shape == (2, 2)


@pytest.mark.parametrize(
    ("limit", "content", "unit"),
    [
        ("MAX_FILE_BYTES", ROW * 99, "bytes"),
        ("MAX_FILE_BYTES", gzip.compress(ROW.encode() * 99), "bytes or more unpacked"),
        ("MAX_CONTAINER_BYTES", gzip.compress(workbook(s=[[1]])), "bytes of unpacked sheets"),
        ("MAX_CONTAINER_BYTES", mat({"n": 1, "s": {"X": np.eye(20)}}, do_compression=True), "'s'"),
        ("MAX_LINE_CHARACTERS", "1," * 200_000, "characters or more in one line"),
    ],
    ids=range(5),
)
def test_too_many_bytes(read, monkeypatch, limit, content, unit):
    monkeypatch.setattr(_limits, limit, 1000)
    with pytest.raises(ValueError, match=f"{unit}, past the limit of 1,000"):
        read(content)


def test_the_limit_is_500_million_cells(read):
    with pytest.raises(ValueError, match="past the limit of 500,000,000"):
        read("1 1:0.5\n-1 900000000:1")

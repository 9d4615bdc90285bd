"""The write-up builds from the committed results."""

import shutil

import pytest
from conftest import ROOT

from l1pca_study.commands import build_writeup


def test_the_write_up_builds_from_the_committed_results(tmp_path):
    for folder in ("figures", "writeup"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (pdf := tmp_path / "writeup/l1pca.pdf").unlink(missing_ok=True)
    build_writeup.main(tmp_path / "writeup/l1pca.typ")
    assert pdf.read_bytes().startswith(b"%PDF")
    (tmp_path / "figures/02_outliers_by_share.csv").write_text("kind,share,method,median\n")
    with pytest.raises(SystemExit, match="02_outliers_by_share has 0 rows"):
        build_writeup.main(tmp_path / "writeup/l1pca.typ")

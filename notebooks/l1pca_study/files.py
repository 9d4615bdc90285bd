"""Ways to write files so that a failure leaves the old ones as they were."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def replace_file(file: Path, content: bytes) -> None:
    """Write a draft, and then move it over the file. A file with these bytes keeps its date."""
    if file.is_file() and file.read_bytes() == content:
        return
    draft = file.with_suffix(f".{os.getpid()}.part")
    draft.write_bytes(content)
    draft.replace(file)


@contextmanager
def replacing_folder(folder: Path) -> Iterator[Path]:
    """Give the block an empty folder to fill. If the block succeeds, it replaces `folder`."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=folder.parent) as temporary:
        draft = Path(temporary, folder.name)
        draft.mkdir()
        yield draft
        shutil.rmtree(folder, ignore_errors=True)
        draft.rename(folder)

"""Ways to write files so that a failure leaves the old ones as they were."""

import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path


class OneLineError(Exception):
    """An error in which no code is at fault, so that a traceback would only hide its cause."""

    def _render_traceback_(self) -> list[str]:
        """Have Jupyter show the message alone."""
        return [f"{type(self).__name__}: {self}"]


class WriteError(OneLineError, OSError):
    """A file or a folder cannot be written."""


@contextmanager
def writing(place: Path) -> Iterator[None]:
    """Turn the system's error in a block into a `WriteError` that names this place."""
    try:
        yield
    except WriteError:
        raise
    except OSError as error:
        raise WriteError(f"cannot write {place}: {error.strerror or error}") from None


def make_folder(folder: Path) -> None:
    """Make a folder and its parents, unless they exist."""
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)


def replace_file(file: Path, content: bytes) -> None:
    """Write a draft, and then move it over the file. A file with these bytes keeps its date."""
    replace_files({file: content})


def replace_files(contents: Mapping[Path, bytes]) -> None:
    """Replace all of these files or none. No draft is moved until every one has been written."""
    drafts = {}
    try:
        for file, content in contents.items():
            with writing(file):
                if not (file.is_file() and file.read_bytes() == content):
                    drafts[file] = file.with_name(f"{file.name}.{os.getpid()}.part")
                    drafts[file].write_bytes(content)
        for file, draft in drafts.items():
            with writing(file):
                draft.replace(file)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


@contextmanager
def replacing_folder(folder: Path) -> Iterator[Path]:
    """Give the block an empty folder to fill. If the block succeeds, it replaces `folder`."""
    make_folder(folder.parent)
    with writing(folder):
        workspace = tempfile.TemporaryDirectory(prefix=".unfinished-", dir=folder.parent)
    with workspace as temporary:
        draft = Path(temporary, "new", folder.name)
        make_folder(draft)
        yield draft
        with writing(folder):
            if folder.exists():
                folder.rename(Path(temporary, "old"))  # it is deleted with the workspace
            draft.rename(folder)

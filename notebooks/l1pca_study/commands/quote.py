"""Write the measured numbers into the README and the docs, from the results in figures/.

A page marks the place of each as <!--name-->...<!--/-->, and `quoted/` computes the text for each
name. A test checks that none is stale.
"""

import re
from pathlib import Path

from l1pca_study.commands.quoted.speed import speed
from l1pca_study.commands.quoted.study import study
from l1pca_study.commands.quoted.theory import theory
from l1pca_study.files import replace_file

PLACE = re.compile(r"<!--(\w+)-->.*?<!--/-->", re.DOTALL)


def updates(root: Path) -> dict[Path, str]:
    """Return the new text of each page whose numbers are not those of the results."""
    figures = root / "figures"
    facts = dict([*theory(figures), *study(figures), *speed(figures / "bench")])

    def current(place: re.Match[str]) -> str:
        name = place[1]
        return f"<!--{name}-->{facts[name]}<!--/-->"

    stale = {}
    for page in [root / "README.md", *root.glob("docs/*.md")]:
        old = page.read_text("utf-8")
        new = PLACE.sub(current, old)
        if new != old:
            stale[page] = new
    return stale


if __name__ == "__main__":
    for page, text in updates(Path()).items():
        replace_file(page, text.encode("utf-8"))
        print(f"updated the numbers in {page}")

"""Tables as LaTeX in booktabs style. Nothing here needs LaTeX itself."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

LINE_BREAK = r"\\ "
#: The characters that LaTeX treats as commands, or that pdfLaTeX cannot set as they are.
ESCAPES = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "[": "{[}",  # after a row's \\ it would start an optional argument
    "*": "{*}",  # and this would make it \\*
    "\n": LINE_BREAK,
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "\N{NO-BREAK SPACE}": "~",
    "–": "--",
    "—": "---",
    "’": "'",
    "−": "$-$",
    "×": r"$\times$",
    "±": r"$\pm$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "≈": r"$\approx$",
    "∞": r"$\infty$",
    "°": r"$^\circ$",
    "½": "$1/2$",
    "²": "$^2$",
    "₀": "$_0$",
    "₁": "$_1$",
    "₂": "$_2$",
    "…": r"\ldots{}",
    "√": r"$\surd$",
    "→": r"$\to$",
}
GREEK_LETTER = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")
#: LaTeX has commands only for these capitals, since the others look like Latin letters.
GREEK_CAPITALS = "ΓΔΘΛΞΠΣΥΦΨΩ"


def escape(text: str) -> str:
    r"""Return LaTeX that prints the text as it is.

    >>> print(escape("5 % of a_b, τ ≥ Δ"))
    5 \% of a\_b, $\tau$ $\geq$ $\Delta$
    """
    return "".join(map(_escape_character, text))


def _escape_character(character: str) -> str:
    greek = GREEK_LETTER.fullmatch(unicodedata.name(character, ""))
    if not greek:
        return ESCAPES.get(character, character)
    size, name = greek.groups()
    command = name.lower().replace("lamda", "lambda")
    if size == "SMALL":
        return f"$\\{command}$"
    return f"$\\{command.capitalize()}$" if character in GREEK_CAPITALS else character


def tabular(
    header: Sequence[str], rows: Iterable[Sequence[str]], alignments: str, source: str
) -> str:
    """Return a `tabular` environment, which the user's own `table` and caption can wrap.

    The cells are LaTeX already. `alignments` has "l" or "r" for each column, and `source` says in
    a comment where the numbers come from.
    """
    lines = [
        f"% From {source}. It needs \\usepackage{{booktabs}}.",
        f"\\begin{{tabular}}{{{alignments}}}",
        r"\toprule",
        _row(header, alignments),
        r"\midrule",
        *(_row(cells, alignments) for cells in rows),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _row(cells: Sequence[str], alignments: str) -> str:
    texts = []
    for text, alignment in zip(cells, alignments, strict=True):
        has_lines = LINE_BREAK in text
        texts.append(f"\\shortstack[{alignment}]{{{text}}}" if has_lines else text)
    return " & ".join(texts) + r" \\"

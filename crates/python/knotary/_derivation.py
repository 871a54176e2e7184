"""What follows from a scheme's definition."""

import html
from dataclasses import dataclass
from typing import NamedTuple

from . import _core
from ._formula import Formula, framed


class Line(NamedTuple):
    """A line of a derivation: a formula, a remark, or both."""

    formula: Formula | None
    """Its names stay as they are in `to_sympy`: other lines say what they stand for."""
    remark: str


@dataclass(frozen=True, repr=False)
class Derivation:
    """A scheme's bases, derivatives, C2 equation and shape conditions.

    `derivation["M_0"]` is the equation with that left side, and `print` gives the command's text.
    """

    sections: dict[str, list[Line]]
    """The lines under each heading, in order."""
    _text: str
    _latex: str

    @property
    def formulas(self) -> list[Formula]:
        """The formulas of all sections."""
        return [line.formula for lines in self.sections.values() for line in lines if line.formula]

    def __getitem__(self, name: str) -> Formula:
        for formula in self.formulas:
            if formula.startswith(f"{name} = "):
                return formula
        raise KeyError(name)

    def to_latex(self) -> str:
        """A LaTeX fragment, which needs the package `amsmath`."""
        return self._latex

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        def row(line: Line) -> str:
            remark = html.escape(line.remark)
            if line.formula is None:
                return f"<p>{remark}</p>"
            aside = remark and f' <span class="quiet">({remark})</span>'
            return f'<div class="formula">{line.formula._markup()}{aside}</div>'

        def section(title: str, lines: list[Line]) -> str:
            return f"<h3>{html.escape(title)}</h3>{''.join(map(row, lines))}<br>"

        return framed("".join(section(*item) for item in self.sections.items()))


def derivation(document: _core.Document) -> Derivation:
    def line(texts: list[str] | None, tree: _core.Tree | None, remark: str) -> Line:
        def read() -> _core.Tree:
            if tree is None:
                raise ValueError("this line says in words how its terms are summed")
            return tree

        return Line(None if texts is None else Formula._of(texts[0], read), remark)

    text, latex, sections = document.derive()
    return Derivation(
        {title: [line(*own) for own in lines] for title, lines in sections}, text, latex
    )

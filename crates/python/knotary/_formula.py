"""Formulas, which are strings that know how to read themselves."""

import html
from collections.abc import Callable
from typing import Any

from . import _core


class Formula(str):
    """A formula, a relation or an exact number, in knotary's notation.

    It is a `str`, equal to the field of the JSON. A notebook shows it typeset, and `to_sympy` or
    `sympy.sympify` converts it. Pickled, it is a plain `str`.
    """

    _read: Callable[[], _core.Tree]

    @classmethod
    def _of(cls, text: str, read: Callable[[], _core.Tree]) -> "Formula":
        formula = cls(text)
        formula._read = read
        return formula

    def to_sympy(self) -> Any:
        """This as a SymPy expression or relation, with the paper's definitions written out.

        Numbers stay exact. Symbols carry no assumptions, and have their canonical names, such as
        `theta` and `d_{i+1}`.

        Raises `ValueError` if this is words or an interval, or has a quantifier, and `ImportError`
        without SymPy.
        """
        from ._sympy import convert

        return convert(self._read())

    def to_latex(self) -> str:
        """This in LaTeX, without dollar signs. Raises `ValueError` if it is no formula."""
        return self._read().latex()

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def _markup(self) -> str:
        try:
            return f'<span class="math">{self._read().mathml()}</span>'
        except ValueError:
            return html.escape(self)

    def _repr_html_(self) -> str:
        return self._markup()

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)

    def __copy__(self) -> "Formula":
        return self

    def __deepcopy__(self, memo: object) -> "Formula":
        return self


def framed(markup: str) -> str:
    """HTML with the report's style, which reaches nothing else on the page."""
    return f'{_core.STYLE}<div class="knotary">{markup}</div>'

"""Checks rational-spline papers in exact arithmetic, and fits curves with certified shape.

>>> import knotary
>>> curve = knotary.Spline([0, 1, 2, 3], [1, 1.1, 9, 9.2])
>>> curve.shapes
('positive', 'increasing')
>>> knotary.check("karim-2014", only="eq-32").claims[0].verdict
'refuted'
"""

from . import _core
from ._core import LoadError
from ._derivation import Derivation, Line
from ._formula import Formula
from ._papers import check, condition, derive
from ._results import Claim, Condition, Paper, Record
from ._spline import Joint, ShapeWarning, Spline

__version__: str = _core.VERSION

PAPERS: tuple[str, ...] = tuple(_core.PAPERS)
"""The names of the built-in papers."""

SCHEMES: tuple[str, ...] = tuple(_core.scheme_names())
"""The names of the built-in schemes, the default first."""

__all__ = [
    "PAPERS",
    "SCHEMES",
    "Claim",
    "Condition",
    "Derivation",
    "Formula",
    "Joint",
    "Line",
    "LoadError",
    "Paper",
    "Record",
    "ShapeWarning",
    "Spline",
    "check",
    "condition",
    "derive",
]

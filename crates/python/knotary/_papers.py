"""The commands that work on papers."""

import json
import re
from collections.abc import Iterable

from . import _derivation, _results, _sources
from ._sources import Format, Source


def check(
    source: Source,
    *,
    format: Format | None = None,
    only: str | None = None,
    explain: bool = False,
    budget: float | None = None,
) -> _results.Paper:
    """Checks a claim file or a manuscript, as `knotary check` does.

    Parameters
    ----------
    source : str, bytes or path
        A name from `knotary.PAPERS`, a path, or the text itself.
    format : "toml", "tex", "md" or "txt"
        What a text is, if that is not to be told from its content. A file goes by its extension.
    only : str
        The id of the one claim to check.
    explain : bool
        Whether each claim gets its `argument`.
    budget : int
        The steps of exact work that one claim may take, such as 5e9. Past them it is undecided.

    Raises
    ------
    LoadError
        If the input cannot be used. It is a `ValueError`.
    OSError
        If the file cannot be read.

    Examples
    --------
    >>> claim = check("karim-2014", only="eq-32").claims[0]
    >>> claim.verdict, claim.repairs[0].edit
    ('refuted', 'wrong number: `2` should be `4`')
    """
    verdicts = _sources.load(source, format).check(_steps(budget), only, bool(explain))
    return _results.paper(json.loads(verdicts.write("json"))["papers"][0], verdicts)


def derive(source: Source, *, format: Format | None = None) -> _derivation.Derivation:
    """Derives a scheme's formulas from its definition, as `knotary derive` does.

    The `source` is as for `check`. Raises `ValueError` if it has no `[scheme]` table.

    >>> derive("karim-2014")["M_0"]
    'M_0 = d_i*alpha_i^2'
    """
    return _derivation.derivation(_sources.load(source, format))


def condition(
    source: Source,
    id: str,
    on: str | Iterable[str],
    *,
    format: Format | None = None,
    budget: float | None = None,
) -> _results.Condition:
    """Finds the exact condition under which a claim holds, as `knotary condition` does.

    The `source` is as for `check`, and `on` lists the symbols that the condition may speak of, as
    in `"a,b"` or `["a", "b"]`. Raises `ValueError` if there is no such claim or symbol, or if no
    condition is found within the `budget`.

    >>> condition('''
    ...     format = 1
    ...     title = "A parabola"
    ...     symbols = { t = "[0, 1]", c = "real" }
    ...     claim = [{ id = "above", holds = "t^2 - c t + 1/9 >= 0" }]
    ... ''', "above", on="c").condition
    'c <= 2/3'
    """
    # A comma within braces or brackets is part of a name, as in A_{1,i}.
    listed = re.split(r",(?![^{(\[]*[})\]])", on) if isinstance(on, str) else map(str, on)
    names = [name.strip() for name in listed if name.strip()]
    document = _sources.load(source, format)
    return _results.condition(json.loads(document.condition(id, names, _steps(budget))), document)


def _steps(budget: float | None) -> int | None:
    if budget is not None and not (1 <= budget < 2**64 and budget == int(budget)):
        raise ValueError("`budget` must be a whole number above 0, such as 1000000 or 5e9")
    return None if budget is None else int(budget)

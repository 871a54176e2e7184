"""Results as objects whose attributes are the fields of the JSON, whatever those are."""

import functools
import html
from collections.abc import Callable, Sequence
from typing import Any, Literal

from . import _core
from ._formula import Formula, framed

Verdict = Literal["proved", "refuted", "undecided"]

# Fields whose text, or each of whose items, is in the notation.
_FORMULAS = frozenset(
    "printed derived counterexample values left_out missing monomial "
    "condition given sufficient short abbreviations".split()
)
# Fields whose keys are the paper's names, not ours.
_MAPPINGS = frozenset({"counterexample", "values", "abbreviations"})


class Record:
    """An object of the JSON. Each field is an attribute, and an item: `r.line` or `r["line"]`."""

    # Methods would hide fields, and `values` is one, so this is no `Mapping`.
    def __init__(self, **fields: Any) -> None:
        vars(self).update(fields)

    def __getattr__(self, name: str) -> Any:
        known = ", ".join(self._fields())
        raise AttributeError(f"{type(self).__name__} has no field {name!r}; it has {known}")

    def __getitem__(self, name: str) -> Any:
        return self._fields()[name]

    def __contains__(self, name: object) -> bool:
        return name in self._fields()

    def __iter__(self) -> Any:
        return iter(self._fields())

    def __eq__(self, other: object) -> bool:
        theirs = other.to_dict() if isinstance(other, Record) else other
        return self.to_dict() == theirs if isinstance(theirs, dict) else NotImplemented

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in self._fields().items())
        return f"{type(self).__name__}({fields})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Record, (), self._fields()

    def keys(self) -> list[str]:
        """The names of the fields."""
        return list(self._fields())

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain dictionaries, lists and strings, equal to the JSON."""
        return {name: _plain(value) for name, value in self._fields().items()}

    def _fields(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}


class Claim(Record):
    """The verdict on one claim. These are the main fields; the manual's JSON section has all."""

    id: str
    at: str | None
    line: int
    printed: Formula
    verdict: Verdict
    reason: str
    derived: Formula | None
    counterexample: dict[str, Formula] | None
    repairs: list[Record]
    corrections: list["Claim"]
    parts: list[Record]
    as_expected: bool
    _markup: Callable[[], str]

    def __repr__(self) -> str:
        return f"<Claim {self.id}: {self.verdict}>"

    def _repr_html_(self) -> str:
        return framed(self._markup())


class Paper(Record):
    """The verdicts on a claim file or a manuscript. `print` gives the command's report."""

    name: str
    title: str
    summary: Record
    claims: list[Claim]
    notes: list[Record]
    warnings: list[str]
    skipped: list[Record]
    """Only for a manuscript: the statements that were not checked."""
    _verdicts: _core.Verdicts

    def claim(self, id: str) -> Claim:
        """The claim with this id. Raises `KeyError` if there is none."""
        return {claim.id: claim for claim in self.claims}[id]

    def to_json(self) -> str:
        """What `knotary check --format json` prints."""
        return self._verdicts.write("json")

    def to_markdown(self) -> str:
        """The findings in GitHub-flavoured Markdown."""
        return self._verdicts.write("markdown")

    def to_html(self) -> str:
        """The report as one page that needs no other file."""
        return self._verdicts.write("html")

    def __str__(self) -> str:
        return self._verdicts.write("text")

    def __repr__(self) -> str:
        counts = (f"{self.summary[word]} {word}" for word in ("proved", "refuted", "undecided"))
        return f"<Paper {self.name}: {', '.join(counts)}>"

    def _repr_html_(self) -> str:
        return framed(self._verdicts.write("fragment"))


class Condition(Record):
    """The necessary and sufficient condition for a claim, on some of its symbols."""

    condition: Formula
    """Within the symbols' ranges, and where all of `given` hold, true just if the claim is."""
    on: list[str]
    given: list[Formula]
    """The claim's assumptions on these symbols that the condition takes for granted."""
    sufficient: list[Formula]
    """Those that it does not need, since they imply it."""
    short: Formula
    """The condition through the `abbreviations`."""
    abbreviations: dict[str, Formula]

    def to_sympy(self) -> Any:
        """The condition as a SymPy relation."""
        return self.condition.to_sympy()

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def __str__(self) -> str:
        return str(self.condition)

    def _repr_html_(self) -> str:
        rows = [("given", own._markup()) for own in self.given]
        rows.append(("exactly if", self.short._markup()))
        for name, own in self.abbreviations.items():
            rows.append(("where", f"<i>{html.escape(name)}</i> = {own._markup()}"))
        rows += [("sufficient", own._markup()) for own in self.sufficient]
        listed = "".join(f"<dt>{label}</dt><dd>{markup}</dd>" for label, markup in rows)
        return framed(f"<dl>{listed}</dl>")


def paper(fields: dict[str, Any], verdicts: _core.Verdicts) -> Paper:
    document = verdicts.document()

    def claim(fields: dict[str, Any], path: list[int]) -> Claim:
        corrections = [claim(own, [*path, k]) for k, own in enumerate(fields["corrections"])]
        own = _converted(fields | {"corrections": []}, document) | {"corrections": corrections}
        return Claim(**own, _markup=functools.partial(verdicts.claim_html, path))

    claims = [claim(own, [k]) for k, own in enumerate(fields["claims"])]
    own = _converted(fields | {"claims": []}, document) | {"claims": claims}
    return Paper(**own, _verdicts=verdicts)


def condition(fields: dict[str, Any], document: _core.Document) -> Condition:
    # A definition that is listed counts as a symbol.
    return Condition(**_converted(fields, document, [*fields["on"], *fields["abbreviations"]]))


def _converted(
    fields: dict[str, Any], document: _core.Document, local: Sequence[str] = ()
) -> dict[str, Any]:
    def convert(name: str, value: Any) -> Any:
        if isinstance(value, list):
            return [convert(name, item) for item in value]
        if isinstance(value, dict) and name in _MAPPINGS:
            return {key: convert(name, item) for key, item in value.items()}
        if isinstance(value, dict):
            return Record(**_converted(value, document, local))
        if isinstance(value, str) and name in _FORMULAS:
            return Formula._of(value, functools.partial(document.read, value, list(local)))
        return value

    return {name: convert(name, value) for name, value in fields.items()}


def _plain(value: Any) -> Any:
    if isinstance(value, Record):
        return value.to_dict()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return str(value) if isinstance(value, Formula) else value

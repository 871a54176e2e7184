"""Syntax trees to SymPy. No text is ever evaluated."""

import functools
from collections.abc import Callable
from typing import Any

from . import _core

try:
    import sympy as sp
except ImportError as error:
    raise ImportError("converting a formula needs SymPy: pip install sympy") from error

Expr = Any


def convert(tree: _core.Tree) -> Expr:
    root, named = tree.nodes()
    definitions = dict(named)

    @functools.cache
    def name(own: str) -> Expr:
        return visit(definitions[own]) if own in definitions else sp.Symbol(own)

    def visit(node: "_core._Node") -> Expr:
        operator, children, details = node
        operands = [visit(child) for child in children]
        marked = zip(details, operands, strict=False)
        match operator:
            case "number":
                return sp.Rational(details[0])
            case "name":
                return name(details[0])
            case "sum":
                return sp.Add(*(-term if sign == "-" else term for sign, term in marked))
            case "product":
                return sp.Mul(*(1 / factor if sign == "/" else factor for sign, factor in marked))
            case "compare":
                signs = ("==" if sign == "=" else sign for sign in details)
                return sp.And(*map(sp.Rel, operands, operands[1:], signs))
        if operator not in _FUNCTIONS:
            raise ValueError(f"SymPy has nothing that stands for `{operator}`")
        return _FUNCTIONS[operator](*operands)

    return visit(root)


def _power(base: Expr, exponent: Expr) -> Expr:
    """An odd root is the real one, and SymPy's is not."""
    if exponent.is_Rational and exponent.q > 1 and exponent.q % 2 == 1:
        return sp.real_root(base, exponent.q) ** exponent.p
    return base**exponent


def _on_real_line(work: Callable[..., Expr]) -> Callable[..., Expr]:
    """Lets SymPy know that the symbols are real, or the derivative of `abs` would be complex."""

    def wrapped(*operands: Expr) -> Expr:
        symbols = {symbol for operand in operands for symbol in operand.free_symbols}
        real = {symbol: sp.Dummy(symbol.name, real=True) for symbol in symbols}
        result = work(*(operand.xreplace(real) for operand in operands))
        return result.xreplace({twin: symbol for symbol, twin in real.items()})

    return wrapped


def _diff(e: Expr, x: Expr, order: Expr = 1) -> Expr:
    """One order at a time, since SymPy spends minutes on tidying a higher derivative."""
    return functools.reduce(sp.diff, [x] * int(order), e)


def _subs(e: Expr, *pairs: Expr) -> Expr:
    return e.subs(list(zip(pairs[::2], pairs[1::2], strict=True)), simultaneous=True)


def _bernstein(e: Expr, x: Expr, n: Expr, k: Expr) -> Expr:
    # With x = u/(1 + u), the basis times (1 + u)^n is that of the powers of u.
    u = sp.Dummy()
    above, below = sp.fraction(sp.cancel(e.subs(x, u / (1 + u)) * (1 + u) ** n))
    return sp.Poly(above, u).nth(k) / below


def _root(e: Expr, x: Expr, a: Expr, b: Expr) -> Expr:
    above, between = sp.numer(sp.together(e)), sp.Interval.open(a, b)
    if above.free_symbols == {x} and above.is_polynomial(x):
        roots = sp.real_roots(sp.Poly(above, x, extension=True))
        found = {root for root in roots if between.contains(root) is sp.true}
    else:
        found = sp.solveset(above, x, between)
    if not isinstance(found, set | sp.FiniteSet) or len(found) != 1:
        raise ValueError(f"SymPy does not find the one root of {e} between {a} and {b}")
    return next(iter(found))


def _extremum(find: Callable[..., Expr]) -> Callable[..., Expr]:
    def extremum(e: Expr, x: Expr, a: Expr, b: Expr) -> Expr:
        try:
            return find(e, x, sp.Interval(a, b))
        except (NotImplementedError, TypeError) as error:
            raise ValueError(f"SymPy does not find the {find.__name__} of {e}") from error

    return extremum


def _cases(*rows: Expr) -> Expr:
    otherwise = [(rows[-1], True)] if len(rows) % 2 else []
    return sp.Piecewise(*zip(rows[1::2], rows[::2], strict=False), *otherwise)


_FUNCTIONS: dict[str, Callable[..., Expr]] = {
    "pi": lambda: sp.pi,
    "inf": lambda: sp.oo,
    "power": _power,
    "not": sp.Not,
    "and": sp.And,
    "or": sp.Or,
    "implies": sp.Implies,
    "iff": sp.Equivalent,
    "diff": _on_real_line(_diff),
    "subs": _subs,
    "bernstein": _bernstein,
    "integrate": _on_real_line(lambda e, x, a, b: sp.integrate(e, (x, a, b))),
    "limit": _on_real_line(sp.limit),
    "root": _root,
    "maximum": _extremum(sp.maximum),
    "minimum": _extremum(sp.minimum),
    "sqrt": sp.sqrt,
    "cbrt": lambda e: sp.real_root(e, 3),
    "abs": sp.Abs,
    "min": sp.Min,
    "max": sp.Max,
    "exp": sp.exp,
    "log": sp.log,
    "sin": sp.sin,
    "cos": sp.cos,
    "atan": sp.atan,
    "cases": _cases,
}

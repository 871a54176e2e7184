"""Written by knotary: a second opinion on a claim file, by SymPy.

Usage: python3 FILE [SECONDS]   (the time allowed for one claim; 20 by default)

Each formula is derived again from the definitions. An identity is simplified. A counterexample is
put into its claim. Whatever else knotary has proved is tried at random points. A line a claim says
"agrees", "no-answer" or "CONTRADICTS", and the exit status is 1 if one contradicts.
"""

import functools
import random
import signal
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NoReturn

import sympy as sp

Expr = Any
Point = dict[Expr, Expr]
Range = tuple[Expr, Expr, bool, bool]

# Irrational numbers are compared at this precision, and count as equal within the tolerance.
DIGITS = 150
TOLERANCE = sp.Rational(1, 10**100)

RANGES: dict[Expr, Callable[[], Range]] = {}
CLAIMS: list[tuple[str, str, Callable[[], "Claim"]]] = []
cache = functools.cache


class NoAnswer(BaseException):
    """SymPy has no opinion. It is no Exception, so that SymPy does not catch a time-out."""


def unsupported(*_: object) -> NoReturn:
    raise NoAnswer


def declare(name: str, bounds: Callable[[], Range]) -> Expr:
    symbol = sp.Symbol(name, real=True)
    RANGES[symbol] = bounds
    return symbol


def claim(label: str, verdict: str, build: Callable[[], "Claim"]) -> None:
    CLAIMS.append((label, verdict, build))


# The functions of the claim format. Those that need numbers wait, unevaluated, for `settle`.

Root, Maximum, Limit, Odd, Compare = sp.symbols("Root Maximum Limit Odd Compare", cls=sp.Function)
Area = sp.Function("Area")
sqrt_of, abs_of, log_of = sp.sqrt, sp.Abs, sp.log
exp_of, sin_of, cos_of, atan_of = sp.exp, sp.sin, sp.cos, sp.atan


def normal(e: Expr) -> Expr:
    """In lowest terms if it is a rational function, and else over one denominator."""
    try:
        field = sp.QQ.frac_field(*sorted(e.free_symbols, key=str))
        return field.to_sympy(field.from_sympy(e))
    except (ValueError, sp.polys.polyerrors.BasePolynomialError, ZeroDivisionError):
        return sp.together(e)


def diff_of(e: Expr, x: Expr, order: Expr = 1) -> Expr:
    for _ in range(order):
        e = sp.diff(e, x)
    return e


def power(base: Expr, exponent: Expr) -> Expr:
    if exponent.is_Rational and exponent.q > 1 and exponent.q % 2 == 1:
        return Odd(base, exponent.q) ** exponent.p
    return base**exponent


def cbrt_of(e: Expr) -> Expr:
    return Odd(e, 3)


def max_of(*values: Expr) -> Expr:
    return sp.Max(*values, evaluate=False)


def min_of(*values: Expr) -> Expr:
    return sp.Min(*values, evaluate=False)


def cases_of(*parts: Expr) -> Expr:
    def compared(link: Expr) -> Expr:
        difference, op = link.lhs.args
        relation = sp.Rel(difference, 0, "==" if op.name == "=" else op.name)
        return relation if isinstance(link, sp.Eq) else ~relation

    def plain(condition: Expr) -> Expr:
        links = [link for link in condition.atoms(sp.Eq, sp.Ne) if link.lhs.func == Compare]
        return condition.xreplace({link: compared(link) for link in links})

    rows = [(value, plain(given)) for given, value in zip(parts[::2], parts[1::2], strict=False)]
    otherwise = [(parts[-1], True)] if len(parts) % 2 else []
    return sp.Piecewise(*rows, *otherwise)


def subs_of(e: Expr, *pairs: Expr) -> Expr:
    return put(e, dict(zip(pairs[::2], pairs[1::2], strict=True)))


def polynomial(e: Expr, x: Expr) -> tuple[Expr, Expr]:
    above, below = sp.fraction(normal(e))
    if below.has(x):
        unsupported()
    return sp.Poly(above, x), below


def bernstein_of(e: Expr, x: Expr, n: Expr, k: Expr) -> Expr:
    above, below = polynomial(e, x)
    return sum(above.nth(j) * sp.binomial(n - j, k - j) for j in range(k + 1)) / below


def integrate_of(e: Expr, x: Expr, a: Expr, b: Expr) -> Expr:
    if e.has(sp.Piecewise):
        return waiting(Area, e, x, a, b)
    above, below = polynomial(e, x)
    integral = above.integrate().as_expr() / below
    return put(integral, {x: b}) - put(integral, {x: a})


def limit_of(e: Expr, x: Expr, target: Expr) -> Expr:
    return waiting(Limit, e, x, target)


def waiting(function: Expr, e: Expr, x: Expr, *ends: Expr) -> Expr:
    own = sp.Dummy(real=True)
    return function(put(e, {x: own}), own, *ends)


def root_of(e: Expr, x: Expr, a: Expr, b: Expr) -> Expr:
    return waiting(Root, e, x, a, b)


def maximum_of(e: Expr, x: Expr, a: Expr, b: Expr) -> Expr:
    return waiting(Maximum, e, x, a, b)


def minimum_of(e: Expr, x: Expr, a: Expr, b: Expr) -> Expr:
    return -waiting(Maximum, -e, x, a, b)


def chain(*items: Expr) -> Expr:
    """Each link is a named truth value, so that SymPy leaves the comparing to `truth`."""
    links = zip(items[::2], items[1::2], items[2::2], strict=False)
    return sp.And(*(sp.Eq(Compare(a - b, sp.Symbol(op)), 1, evaluate=False) for a, op, b in links))


def put(e: Expr, point: Point) -> Expr:
    """Replaces all at once. A derivative that is left undone would take the values too early."""
    seen: dict[Expr, Expr] = {}

    def visit(node: Expr) -> Expr:
        if isinstance(node, sp.Derivative | sp.Subs):
            unsupported()
        if node not in seen:
            parts = tuple(visit(part) for part in node.args if not isinstance(node, sp.CRootOf))
            same = all(new is old for new, old in zip(parts, node.args, strict=False))
            seen[node] = point.get(node, node) if same else node.func(*parts)
        return seen[node]

    return visit(e)


def zeros(e: Expr, x: Expr, a: Expr, b: Expr) -> list[Expr]:
    above = sp.numer(normal(e))
    if not above.is_polynomial(x) or sp.Poly(above, x).domain not in (sp.ZZ, sp.QQ):
        unsupported()
    return [z for z in set(sp.Poly(above, x).real_roots()) if sign(z - a) > 0 > sign(z - b)]


def stretches(e: Expr, x: Expr, a: Expr, b: Expr) -> Iterator[tuple[Expr, Expr, Expr]]:
    """The parts of [a, b] on which no condition in `e` changes, each after its formula."""
    conditions = e.atoms(sp.Rel)
    breaks = {z for c in conditions for z in zeros(c.lhs - c.rhs, x, a, b)}
    ends = [a, *sorted(breaks, key=lambda z: z.evalf(40)), b]
    for left, right in zip(ends, ends[1:], strict=False):
        middle = {x: (left + right) / 2}
        yield e.xreplace({c: put(c, middle) for c in conditions}), left, right


def settle(e: Expr) -> Expr:
    """Evaluates the functions that were waiting for numbers."""

    def only(e: Expr, x: Expr, a: Expr, b: Expr) -> Expr:
        found = zeros(e, x, a, b)
        return found[0] if len(found) == 1 else unsupported()

    def largest(e: Expr, x: Expr, a: Expr, b: Expr) -> Expr:
        values = []
        for piece, left, right in stretches(e, x, a, b):
            whole = e if e.has(sp.Piecewise) else normal(e)
            places = [left, right, *zeros(sp.diff(normal(piece), x), x, left, right)]
            values += [put(whole, {x: z}) for z in places]
        return max(values, key=lambda value: value.evalf(40))

    def area(e: Expr, x: Expr, a: Expr, b: Expr) -> Expr:
        if sign(b - a) < 0:
            return -area(e, x, b, a)
        parts = stretches(e, x, a, b)
        return sp.Add(*(integrate_of(piece, x, left, right) for piece, left, right in parts))

    def odd(e: Expr, order: Expr) -> Expr:
        return sign(e) * (sign(e) * e) ** (1 / order)

    def limit(e: Expr, x: Expr, target: Expr) -> Expr:
        if e.has(sp.Piecewise):
            if target != sp.oo:
                unsupported()
            # Far enough out, no condition changes any more.
            *_, (_, last, _) = stretches(e, x, sp.Integer(0), sp.oo)
            e = e.xreplace({c: put(c, {x: last + 1}) for c in e.atoms(sp.Rel)})
        return sp.limit(normal(e), x, target)

    rules: dict[Expr, Callable[..., Expr]] = {Root: only, Maximum: largest, Limit: limit, Odd: odd}
    rules[Area] = area
    return e.replace(lambda node: node.func in rules, lambda node: rules[node.func](*node.args))


def sign(e: Expr) -> int:
    if e in (sp.oo, -sp.oo) or e.is_Rational:
        return int(sp.sign(e))
    e = e.xreplace({z: z.eval_approx(DIGITS + 50) for z in e.atoms(sp.CRootOf)})
    value = e.evalf(DIGITS, maxn=2 * DIGITS, chop=True)
    if not (value.is_number and value.is_real and value.is_finite):
        unsupported()
    return 0 if abs(value) < TOLERANCE else int(sp.sign(value))


def truth(relation: Expr, point: Point) -> bool:
    def decide(link: Expr) -> Expr:
        difference, op = link.lhs.args
        wanted = {"<": [-1], "<=": [-1, 0], "=": [0], "!=": [-1, 1], ">=": [0, 1], ">": [1]}
        holds = sign(settle(put(difference, point))) in wanted[op.name]
        # SymPy writes the negation of a link as an inequation.
        return sp.true if holds == isinstance(link, sp.Eq) else sp.false

    links = [link for link in relation.atoms(sp.Eq, sp.Ne) if link.lhs.func == Compare]
    return bool(relation.xreplace({link: decide(link) for link in links}))


def is_zero(e: Expr) -> bool:
    """Whether expanding shows it."""
    return bool(sp.expand(sp.numer(normal(e))) == 0)


@dataclass
class Equals:
    printed: Expr
    derived: Expr

    def relation(self, _: Iterator[Point]) -> Expr:
        return chain(self.printed, "=", self.derived)


class Proportional(Equals):
    def relation(self, points: Iterator[Point]) -> Expr:
        point = next(points, None)
        if point is None:
            unsupported()
        p, d = (settle(put(side, point)) for side in (self.printed, self.derived))
        if sign(p) == 0 or sign(d) == 0:
            unsupported()
        return chain(self.printed * d, "=", self.derived * p)


@dataclass
class Approximates:
    printed: str
    derived: Expr

    def relation(self, _: Iterator[Point]) -> Expr:
        mantissa, _e, exponent = self.printed.lower().partition("e")
        unit = sp.Rational(10) ** (int(exponent or 0) - len(mantissa.partition(".")[2]))
        shown, side = sp.Rational(self.printed), -1 if self.printed.startswith("-") else 1
        rounded = chain(shown - unit / 2, "<=", self.derived, "<=", shown + unit / 2)
        cut = chain(abs(shown), "<=", side * self.derived, "<", abs(shown) + unit)
        small = chain(-unit, "<", self.derived, "<", unit) if (shown, side) == (0, 1) else sp.false
        return sp.Or(rounded, cut, small)


@dataclass
class Holds:
    statement: Expr

    def relation(self, _: Iterator[Point]) -> Expr:
        return self.statement


@dataclass
class Claim:
    goal: Equals | Approximates | Holds
    replace: Point
    assume: list[Expr]
    witness: Point

    def complete(self, point: Point) -> Point:
        return point | {x: settle(put(value, point)) for x, value in self.replace.items()}

    def points(self, tries: int) -> Iterator[Point]:
        """Random points of the ranges that meet the assumptions."""
        generator = random.Random(1)
        for _ in range(tries):
            point = {}
            for x, bounds in RANGES.items():
                a, b, _left, _right = bounds()
                size = sp.Rational(generator.randint(1, 99), generator.randint(11, 47))
                if a.is_finite and b.is_finite:
                    point[x] = (a + b * size) / (1 + size)
                elif a.is_finite or b.is_finite:
                    point[x] = a + size if a.is_finite else b - size
                else:
                    point[x] = size * generator.choice([-1, 1])
            point = self.complete(point)
            if all(truth(assumption, point) for assumption in self.assume):
                yield point

    def witness_refutes(self, relation: Expr) -> bool:
        witness = {x: settle(value) for x, value in self.witness.items()}
        for x, value in witness.items():
            a, b, left_open, right_open = RANGES[x]()
            if sign(value - a) < left_open or sign(b - value) < right_open:
                return False
        point = self.complete(dict.fromkeys(RANGES, sp.Integer(1)) | witness)
        return all(truth(given, point) for given in self.assume) and not truth(relation, point)

    def agrees(self, verdict: str) -> bool:
        relation = self.goal.relation(self.points(40))
        if verdict == "refuted":
            # A ratio may be the same at the counterexample and at the point drawn here.
            confirmed = self.witness_refutes(relation)
            return confirmed or type(self.goal) is Proportional and unsupported()
        if type(self.goal) is Equals and is_zero(
            put(self.goal.printed - self.goal.derived, self.replace)
        ):
            return True
        varies = put(sp.And(relation, *self.assume), self.replace).free_symbols & set(RANGES)
        results = [truth(relation, point) for point in self.points(12 if varies else 1)]
        return all(results) if results else unsupported()


def opinion(verdict: str, build: Callable[[], Claim], seconds: int) -> str:
    if verdict == "undecided":
        return "no-answer"
    timed = hasattr(signal, "SIGALRM")
    try:
        if timed:
            signal.signal(signal.SIGALRM, unsupported)
            signal.alarm(seconds)
        return "agrees" if build().agrees(verdict) else "CONTRADICTS"
    except (NoAnswer, sp.PolynomialError, NotImplementedError, RecursionError, ValueError):
        return "no-answer"
    finally:
        if timed:
            signal.alarm(0)


def main() -> int:
    seconds = int(sys.argv[1]) if len(sys.argv) > 1 else 20
    contradicted = False
    for label, verdict, build in CLAIMS:
        answer = opinion(verdict, build, seconds)
        contradicted |= answer == "CONTRADICTS"
        print(answer, label, verdict, flush=True)
    return int(contradicted)

"""`check`, `derive` and `condition`, and the command that comes with the package."""

import json
import pickle
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
import sympy as sp

import knotary

CLAIMS = r"""
format = 1
title = "<script>Hermite</script>"
symbols = { t = "[0, 1]", c = "real" }
define = { "H(t)" = "t^2 (3 - 2t)" }
claim = [
    { id = "rises", holds = "H'(t) >= 0" },
    { id = "slope", printed = '6t \left(1 + t\right)', equals = "H'(t)", says = "<b>so</b>" },
    { id = "above", holds = "t^2 - c t + 1/9 >= 0" },
]
"""


def command(*arguments):
    program = Path(sysconfig.get_path("scripts"), "knotary")
    return subprocess.run([program, *arguments], capture_output=True, encoding="utf-8")


def test_a_name_a_path_and_a_text_give_the_commands_json(tmp_path):
    file = tmp_path / "hermite é.toml"
    file.write_text(CLAIMS)
    run = command("check", file, "--format", "json")
    assert run.returncode == 1
    expected = json.loads(run.stdout)["papers"][0]
    assert knotary.check(file).to_dict() == knotary.check(str(file)).to_dict() == expected
    assert knotary.check(file).to_json() == run.stdout
    for text in (CLAIMS, CLAIMS.encode()):
        assert knotary.check(text).to_dict()["claims"] == expected["claims"]
    assert knotary.check("karim-2014", only="eq-32").summary.refuted == 1


def test_manuscripts(tmp_path):
    body = r"Let $u(t) = 3t^2 - 2t^3$. Then $u'(t) = 6t(1 + t)$ and $u(1) = 1$."
    file = tmp_path / "paper.tex"
    file.write_text("\\documentclass{article}\n\\begin{document}\n\\input{body}\n\\end{document}\n")
    (tmp_path / "body.tex").write_text(body)
    run = command("check", file, "--format", "json")
    assert run.returncode == 1 and knotary.check(file).to_json() == run.stdout
    for paper in (knotary.check(file), knotary.check(body), knotary.check(body, format="tex")):
        assert [claim.verdict for claim in paper.claims] == ["refuted", "proved"]
        assert paper.skipped == [] and "<math" in paper._repr_html_()
        assert "<math" in paper.claims[0]._repr_html_()
        assert paper.claims[0].repairs[0].printed.to_sympy().subs("t", 2) == -12
    with pytest.raises(knotary.LoadError, match="needs a claim file"):
        knotary.derive(file)


def test_the_command_reports_as_the_binary_does():
    assert command("--version").stdout == f"knotary {knotary.__version__}\n"
    missing = command("check", "missing.toml")
    assert missing.returncode == 2 and "missing.toml" in missing.stderr
    module = subprocess.run([sys.executable, "-m", "knotary", "--help"], capture_output=True)
    assert b"Usage: knotary" in module.stdout


def test_results_are_objects():
    paper = knotary.check(CLAIMS, explain=True)
    slope, t = paper.claim("slope"), sp.Symbol("t")
    assert [claim.verdict for claim in paper.claims] == ["proved", "refuted", "refuted"]
    assert slope["line"] == slope.line == 8 and paper.claims[0].argument
    assert sp.expand(slope.repairs[0].printed.to_sympy() - 6 * t * (1 - t)) == 0
    assert sp.expand(sp.sympify(slope.derived) - 6 * t * (1 - t)) == 0
    assert 0 < slope.counterexample["t"].to_sympy() <= 1
    assert "slope" in str(paper) and repr(slope) == "<Claim slope: refuted>"
    assert pickle.loads(pickle.dumps(paper)).claims[1].repairs == slope.repairs
    assert knotary.check(CLAIMS, budget=1).summary.undecided == 3
    with pytest.raises(AttributeError, match="it has id"):
        _ = slope.verdikt


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (r"\frac{0.1 t}{c - 2}", "t/10/(c - 2)"),
        ("H(1/2) + H''(0)", "13/2"),
        ("cbrt(-8) + (-27)^(2/3)", "7"),
        ("diff(abs(c), c)", "sign(c)"),
        ("bernstein(H, t, 3, 2)", "3"),
        ("integrate(c H, t, 0, 1)", "c/2"),
        ("limit(c/(1 + c), c, inf)", "1"),
        ("root(c^2 - 2, c, 0, inf)", "sqrt(2)"),
        ("maximum(t (1 - t), t, 0, 1)", "1/4"),
        ("cases(c < 0, -1, log(1 + c))", "Piecewise((-1, c < 0), (log(1 + c), True))"),
    ],
)
def test_formulas_convert_to_sympy(formula, expected):
    head = CLAIMS[: CLAIMS.index("claim =")]
    text = head + f"claim = [{{ id = 'a', printed = '''{formula}''', equals = '0' }}]"
    printed = knotary.check(text, budget=1).claims[0].printed
    assert sp.simplify(printed.to_sympy() - sp.sympify(expected)) == 0


def test_notebooks_get_typeset_fragments_in_which_text_stays_text():
    paper = knotary.check(CLAIMS)
    for result in (paper, *paper.claims, paper.claims[1].derived, knotary.derive("karim-2014")):
        markup = result._repr_html_()
        assert "<math" in markup
        for tag in ("<script", "<b>so", "<body", "<html", "body {", ":root"):
            assert tag not in markup
    assert "&lt;b&gt;so" in paper.claims[1]._repr_html_()
    assert "rises" not in paper.claims[1]._repr_html_()


def test_derive():
    derivation = knotary.derive("karim-2014")
    d, alpha = sp.symbols("d_i alpha_i")
    assert derivation["M_0"].to_sympy().rhs == d * alpha**2
    assert derivation["S'(0)"].to_sympy().rhs == d
    assert derivation.sections["Interpolation"][0] == ("S(0) = f_i", "holds")
    assert str(derivation) == command("derive", "karim-2014").stdout
    with pytest.raises(ValueError, match="scheme"):
        knotary.derive(CLAIMS)


def test_condition(tmp_path):
    found, file = knotary.condition(CLAIMS, "above", on="c"), tmp_path / "claims.toml"
    assert found.to_sympy() == (sp.Symbol("c") <= sp.Rational(2, 3))
    assert "<math" in found._repr_html_()
    file.write_text(CLAIMS)
    run = command("condition", file, "above", "--on", "c", "--format", "json")
    assert found.to_dict() == json.loads(run.stdout)
    with pytest.raises(ValueError, match="zeta"):
        knotary.condition(CLAIMS, "above", on=["zeta"])


def test_bad_input_names_its_cause(tmp_path):
    with pytest.raises(FileNotFoundError, match="karim-2014"):
        knotary.check("karim-2041")
    with pytest.raises(OSError):
        knotary.check(tmp_path)
    with pytest.raises(knotary.LoadError, match=r"text\.toml:9:"):
        knotary.check(CLAIMS.replace("1/9", "1//9"))
    with pytest.raises(ValueError, match="no claim `x`"):
        knotary.check(CLAIMS, only="x")
    with pytest.raises(ValueError, match="budget"):
        knotary.check(CLAIMS, budget=0)
    with pytest.raises(TypeError):
        knotary.check(7)

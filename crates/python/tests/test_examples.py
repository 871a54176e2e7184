"""The examples in the docstrings and the manual give what they show."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import pytest

import knotary

ROOT = Path(__file__).parents[3]


def test_docstrings():
    names = [module.name for module in pkgutil.iter_modules(knotary.__path__, "knotary.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in ["knotary", *names]]
    assert sum(result.attempted for result in results) > 10
    assert not any(result.failed for result in results)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_manual(page):
    """A comment after an expression is its `repr`."""
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    names, shown = {}, 0
    for line in "".join(blocks).splitlines():
        code, _, result = line.partition("  # ")
        if result:
            assert repr(eval(code, names)) == result
            shown += 1
        else:
            exec(code, names)
    assert shown

"""Finds a paper from its name, its path or its text."""

import errno
import os
import re
from typing import Literal, TypeAlias

from . import _core

Source: TypeAlias = str | bytes | os.PathLike[str]
Format: TypeAlias = Literal["toml", "tex", "md", "txt"]

# How much of a file is read. It is past the loader's limit, which the loader then reports.
_MOST_BYTES = 64 << 20
_CLAIM_FILE = re.compile(rb"^\s*(format\s*=\s*\d|\[\[claim\]\]|\[(symbols|define)\])", re.MULTILINE)
_LATEX = re.compile(rb"\\(documentclass|section|newcommand|begin\{(document|equation|theorem))")


def load(source: Source, format: Format | None = None) -> _core.Document:
    """A file wins over a built-in paper of the same name, as on the command line."""
    if format not in (None, "toml", "tex", "md", "txt"):
        raise ValueError(f"`format` cannot be {format!r}: choose toml, tex, md or txt")
    if isinstance(source, bytes):
        return _core.Document(f"text.{format or _format_of(source)}", source, None)
    name = os.fspath(source)
    if isinstance(source, str) and not os.path.isfile(name):
        if name in _core.PAPERS:
            return _core.Document(name, _core.PAPERS[name].encode(), None)
        if format or re.search(r"[\n$=]|\\[\[(]", name):
            return load(name.encode(), format)
    try:
        with open(name, "rb") as file:
            content = file.read(_MOST_BYTES)
    except FileNotFoundError:
        advice = f"No such file, nor a built-in paper ({', '.join(_core.PAPERS)})"
        raise FileNotFoundError(errno.ENOENT, advice, name) from None
    return _core.Document(os.fsencode(name).decode(errors="replace"), content, name)


def scheme(source: Source) -> str | _core.Document:
    """A scheme's name as it is, for the native part to know or to refuse, or else its file."""
    if isinstance(source, str) and "\n" not in source:
        if source in _core.scheme_names() or not os.path.exists(source):
            return source
    return load(source)


def _format_of(text: bytes) -> Format:
    return "toml" if _CLAIM_FILE.search(text) else "tex" if _LATEX.search(text) else "md"

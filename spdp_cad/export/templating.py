"""The HTML templates, in which every value is text unless it is marked as markup."""

from __future__ import annotations

import functools

import jinja2
from markupsafe import Markup

from spdp_cad._version import __version__
from spdp_cad.text import printable


@functools.cache
def template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("spdp_cad.export"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_printable,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(name, globals={"version": __version__})


def _printable(value: object) -> object:
    if isinstance(value, str) and not isinstance(value, Markup) and not value.isprintable():
        return printable(value)
    return value

"""Finding plugins by entry point, and importing each when it is first needed."""

from __future__ import annotations

import contextlib
import dataclasses
import functools
import re
import typing
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

from spdp_cad.errors import InputError, PluginError, SpdpError
from spdp_cad.settings import OPTIONS, Option, Settings, parsers
from spdp_cad.settings.option import Parser
from spdp_cad.text import listing, suggestion
from spdp_cad.units import Length

METHODS = {
    "reader": ("read",),
    "extractor": ("extract",),
    "refiner": ("refine",),
    "solver": ("refusal", "solve"),
    "analyser": ("analyse",),
    "writer": ("write",),
}
_OUR_DISTRIBUTION = "spdp-cad"
_PARSERS: dict[object, tuple[Parser, str]] = {
    bool: (parsers.switch, ""),
    int: (parsers.whole(), "N"),
    float: (parsers.real, "NUMBER"),
    str: (parsers.text, "TEXT"),
    Length: (parsers.length, "LENGTH"),
    tuple[str, ...]: (parsers.texts, "TEXT"),
}


@dataclass(frozen=True)
class Plugin:
    """An installed plugin, not yet imported."""

    kind: str
    name: str
    distribution: str
    version: str
    entry_point: metadata.EntryPoint

    @property
    def built_in(self) -> bool:
        return self.distribution == _OUR_DISTRIBUTION

    @property
    def option_prefix(self) -> str:
        return re.sub(r"\W", "_", self.name) + "_"

    def __str__(self) -> str:
        return f"{self.kind} plugin '{self.name}' ({self.distribution} {self.version})"

    def load(self) -> Any:
        """The plugin's class."""
        try:
            plugin_class = self.entry_point.load()
        except (Exception, SystemExit) as error:
            raise PluginError(
                "plugin-broken",
                f"The {self} cannot be imported: {type(error).__name__}: {error}. "
                "Reinstall or remove that package.",
            ) from error
        missing = [name for name in METHODS[self.kind] if not hasattr(plugin_class, name)]
        if missing:
            raise PluginError("plugin-broken", f"The {self} lacks the method {listing(missing)}.")
        return plugin_class

    def options(self) -> dict[str, Option]:
        """The fields of its `Options` dataclass, each offered as --NAME-FIELD."""
        declared = getattr(self.load(), "Options", None)
        if declared is None:
            return {}
        with self.blamed():
            hints = typing.get_type_hints(declared)
            return {
                field.name: self._option(field, hints[field.name])
                for field in dataclasses.fields(declared)
            }

    def create(self, settings: Settings) -> Any:
        """An instance, given its own options if it declares any."""
        plugin_class = self.load()
        values = {
            name: option.value(settings.plugin_options.get(option.name))
            for name, option in self.options().items()
        }
        with self.blamed():
            if not hasattr(plugin_class, "Options"):
                return plugin_class()
            try:
                options = plugin_class.Options(**values)
            except ValueError as error:
                message = f"The {self} refuses its options: {error}."
                raise InputError("bad-option", message) from error
            return plugin_class(options)

    @contextlib.contextmanager
    def blamed(self) -> Iterator[None]:
        """Turn whatever the plugin raises by accident into an error that names it."""
        try:
            yield
        except SpdpError:
            raise
        except (Exception, SystemExit) as error:
            raise PluginError(
                "plugin-failed",
                f"The {self} failed: {type(error).__name__}: {error}. Report this to its authors.",
            ) from error

    def _option(self, field: dataclasses.Field[Any], hint: Any) -> Option:
        if type(None) in typing.get_args(hint):
            (hint,) = set(typing.get_args(hint)) - {type(None)}
        if typing.get_origin(hint) is typing.Literal:
            choices = typing.get_args(hint)
            parse, metavar = parsers.choice(*choices), "|".join(choices)
        elif hint in _PARSERS:
            parse, metavar = _PARSERS[hint]
        else:
            raise TypeError(f"its option '{field.name}' has the unsupported type {hint}")
        if field.default is dataclasses.MISSING:
            raise TypeError(f"its option '{field.name}' has no default")
        name = self.option_prefix + field.name
        if name in OPTIONS:
            raise TypeError(f"its option '{field.name}' clashes with {OPTIONS[name].flag}")
        help_text = field.metadata.get("help", "")
        return Option(name, field.default, parse, help_text, metavar, f"Plugin {self.name}")


@functools.cache
def installed() -> tuple[Plugin, ...]:
    """Every plugin, by kind, ours first."""
    entry_points = metadata.entry_points()
    # Reading a distribution's name parses its whole metadata file, so do it once for each.
    origin = functools.cache(lambda dist: (dist.name, dist.version) if dist else ("unknown", ""))
    plugins: list[Plugin] = []
    for kind in METHODS:
        found = [
            Plugin(kind, entry.name.lower(), *origin(entry.dist), entry)
            for entry in entry_points.select(group=f"spdp_cad.{kind}s")
        ]
        plugins += sorted(found, key=lambda plugin: (not plugin.built_in, plugin.name))
    return tuple(plugins)


def names(kind: str) -> list[str]:
    return list(dict.fromkeys(plugin.name for plugin in installed() if plugin.kind == kind))


def rivals(plugin: Plugin) -> list[Plugin]:
    """The other plugins that claim the same name."""
    return [
        other
        for other in installed()
        if other is not plugin and (other.kind, other.name) == (plugin.kind, plugin.name)
    ]


def find(kind: str, name: str) -> Plugin:
    """The plugin of that name. Ours keep their names; a clash between others is an error."""
    for plugin in installed():
        if (plugin.kind, plugin.name) != (kind, name.lower()):
            continue
        if not plugin.built_in and rivals(plugin):
            raise PluginError(
                "plugin-clash",
                f"The {plugin} has the same name as the {rivals(plugin)[0]}. Remove one package.",
            )
        return plugin
    raise InputError(
        "unknown-plugin",
        f"There is no {kind} called '{name}'.{suggestion(name, names(kind))} "
        f"Installed: {listing(names(kind), most=30)}.",
    )


def for_file(kind: str, path: Path) -> Plugin | None:
    """The reader or writer whose name is the longest ending of the file's name."""
    endings = [name for name in names(kind) if path.name.lower().endswith(f".{name}")]
    return find(kind, max(endings, key=len)) if endings else None


def plugin_options(wanted: Iterable[str] | None = None) -> dict[str, Option]:
    """The options of other people's plugins: all, or those of the plugins that `wanted` mentions.

    A broken plugin has none and breaks nothing, unless one of its options seems to be wanted.
    """
    asked = None if wanted is None else {name.replace("-", "_") for name in wanted} - set(OPTIONS)
    options: dict[str, Option] = {}
    broken: dict[str, PluginError] = {}
    # Ours share the options in Settings, so help need not wait for their imports.
    for plugin in (plugin for plugin in installed() if not plugin.built_in):
        if asked is None or any(name.startswith(plugin.option_prefix) for name in asked):
            try:
                options |= {option.name: option for option in plugin.options().values()}
            except PluginError as error:
                broken[plugin.option_prefix] = error
    for prefix, failure in broken.items():
        if any(name.startswith(prefix) and name not in options for name in asked or ()):
            raise failure
    return options


def make_settings(given: Mapping[str, Any]) -> Settings:
    """Checked settings from options under their Python names or their TOML keys."""
    values = {key.replace("-", "_"): value for key, value in given.items()}
    others = {name: values.pop(name) for name in list(values) if name not in OPTIONS}
    known = plugin_options(others) if others else {}
    for name in others:
        if name not in known:
            keys = [option.flag[2:] for option in (OPTIONS | known).values()]
            key = name.replace("_", "-")
            raise InputError(
                "unknown-option",
                f"There is no option '{key}'.{suggestion(key, keys)} "
                "See spdp-cad solve --help for all of them.",
            )
    checked = {
        name: known[name].value(value) for name, value in others.items() if value is not None
    }
    return Settings(**values, plugin_options=checked)

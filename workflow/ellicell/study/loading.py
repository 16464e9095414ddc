"""Reading the config: its layers, and the traps of YAML."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any

import yaml
from pydantic import create_model

from ellicell.measures.settings import SQUARES
from ellicell.study.config import Config
from ellicell.support.checks import checked, number
from ellicell.support.errors import EllicellError
from ellicell.support.text import decoded
from ellicell.terms.checks import check_terms
from ellicell.terms.term import load_terms, record_terms, term_defaults

MAX_BYTES = 2**20


_OF_THE_USER = ("sweep", "overrides")  # the keys whose values may go to a protocol as they are
_CONSTANTS = {"true": True, "false": False, "null": None, "~": None, "": None}


def _typed(value: Any) -> Any:
    """Convert unquoted text, also within lists and dicts, to the number or constant that it is.

    Any other word stays a word, and so do `on`, `no` and `007`.
    """
    if isinstance(value, list):
        return list(map(_typed, value))
    if isinstance(value, dict):
        return {name: _typed(each) for name, each in value.items()}
    if not isinstance(value, str) or re.match(r"[-+]?0[0-9]", value):
        return value
    if re.fullmatch(r"[-+]?[0-9]+(_[0-9]{3})*", value):
        return int(value)
    if re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", value):
        return float(value)
    return _CONSTANTS.get(value.lower(), value)


def _mark_unquoted(top: yaml.Node) -> None:
    """Tag the unquoted values under a node, so that `_typed` converts them."""
    due = [top]
    for node in due:
        if isinstance(node, yaml.ScalarNode):
            node.tag = node.tag if node.style else "!unquoted"
        else:
            inner = [each[1] if isinstance(each, tuple) else each for each in node.value]
            due += [each for each in inner if each not in due]


class _Loader(yaml.SafeLoader):
    """Refuses a repeated key, and leaves keys and numbers as text.

    YAML would read `no` as false, 010 as 8 and 1:30 as 90.
    """

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        """Build a mapping, after refusing a repeated key and marking keys such as `no` as text."""
        seen: dict[str, yaml.Node] = {}
        for key, value in node.value:
            if first := seen.get(str(key.value)):
                values = [
                    n.value if isinstance(n.value, str) else "a list or block"
                    for n in (first, value)
                ]
                problem = (
                    f"the key {key.value} is set twice ({values[0]}, then {values[1]}); keep one"
                )
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen[str(key.value)] = value
            if key.tag.endswith((":bool", ":null")):
                key.tag = self.DEFAULT_SCALAR_TAG
            if key.value in _OF_THE_USER:
                _mark_unquoted(value)
        return super().construct_mapping(node, deep)


for _tag in "int", "float", "timestamp":
    _Loader.add_constructor(f"tag:yaml.org,2002:{_tag}", lambda _, node: node.value)
_Loader.add_constructor("!unquoted", lambda _, node: _typed(node.value))


def read_yaml(path: Path) -> dict[str, Any]:
    """Read a config file, with its numbers left as text for the checks to convert."""
    if path.stat().st_size > MAX_BYTES:
        raise EllicellError(f"{path} is larger than {MAX_BYTES:,} bytes, so it is no config file.")
    text = decoded(path.read_bytes(), path).replace("\xa0", " ")
    try:
        values = yaml.load(text, _Loader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else str(path)
        problem = getattr(error, "problem", None) or "this is not YAML text"
        hint = " Indent with spaces, not tabs." if "'\\t'" in problem else ""
        raise EllicellError(f"{place}: {problem}.{hint}") from None
    except (KeyError, OverflowError, RecursionError, TypeError, ValueError):  # PyYAML's leaks
        raise EllicellError(
            f"{path} is not plain YAML. Take out tags such as !!bool, escapes such as \\U, and "
            "deep nesting."
        ) from None
    if not isinstance(values, dict | None):
        raise EllicellError(
            f"{path} must consist of `key: value` lines, with a space after the colon."
        )
    return values or {}


def merged(base: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    """Return `base` with the keys of `over` replaced. A sweep is replaced whole, not extended."""
    result = dict(base)
    for key, value in over.items():
        both = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        result[key] = merged(base[key], value) if both and key != "sweep" else value
    return result


def terms_path(name: str, root: Path) -> Path:
    """Find a user's file in the working folder, or else, like the examples, in the workflow's."""
    return root / name if not os.path.exists(name) and os.path.exists(root / name) else Path(name)


def with_terms(name: Any, root: Path) -> type[Config]:
    """Return `Config` with a key for each parameter of the terms in a file, if one is named."""
    if not isinstance(name, str) or name in ("", "null", "None"):
        return Config
    terms = load_terms(path := terms_path(name, root))
    for term in terms:
        if taken := sorted(dict(term.defaults).keys() & {*Config.model_fields, *dir(Config)}):
            raise EllicellError(
                f"{term.place} has a parameter {taken[0]}, a name that the config keeps for "
                "itself. Choose another."
            )
    kind = Annotated[float, number(-(10**12), 10**12)]
    keys: dict[str, Any] = {key: (kind, value) for key, value in term_defaults(terms).items()}
    wider = create_model("Config", __base__=Config, **keys)
    wider.loaded, wider.loaded_from = terms, str(path)
    return wider


def _experiments_in(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the experiments of a config that has not been checked yet."""
    found = values.get("experiments")
    listed = found.items() if isinstance(found, Mapping) else ()
    return {name: keys for name, keys in listed if isinstance(keys, Mapping)}


def load_config(
    root: Path,
    files: Iterable[Path | Mapping[str, Any]] = (),
    flags: Mapping[str, Any] | None = None,
) -> Config:
    """Read the workflow's config.yaml, overridden by each of the files, and then by the flags.

    A file may come as its values. In a file, an experiment that has its own sweep replaces any
    earlier one of that name whole.
    """
    values: dict[str, Any] = {}
    for file in root / "config.yaml", *files:
        layer = _with_types(file) if isinstance(file, Mapping) else read_yaml(Path(file))
        values = merged(values, layer)
        for name, keys in _experiments_in(layer).items():
            if "sweep" in keys:
                values["experiments"][name] = keys
    return config_of(merged(values, _with_types(flags or {})), root)


def _with_types(values: Mapping[str, Any]) -> dict[str, Any]:
    """Convert the swept and overridden values that Snakemake has read, and has left as text."""
    typed = {
        name: {key: _typed(keys[key]) for key in _OF_THE_USER if key in keys}
        for name, keys in _experiments_in(values).items()
    }
    return merged(values, {"experiments": typed} if typed else {})


def config_of(values: Mapping[str, Any], root: Path) -> Config:
    """Check the values of a whole config."""
    config = checked(with_terms(values.get("terms"), root), values)
    fields = [term.name for term in config.loaded if term.grid]
    for term in config.loaded:
        if term.changes and term.changes not in fields:
            raise EllicellError(
                f"{term.place} changes a trait, and only an experiment has traits. Move `terms:` "
                "into one."
            )
    if fields:
        records = record_terms(config.loaded, dict(config))
        check_terms(config.loaded, records, config.setup("random"), config.steps)
    for name in SQUARES:
        config.measure_settings().check_squares(name, f"measures.{name}")
    return config

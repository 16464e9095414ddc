"""How a run's config differs from that of the committed reference."""

from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

# These keys bear on nothing that the article takes from a run.
ELSEWHERE = (
    "engine",
    "experiments",
    "mechanism",
    "mesh_times",
    "movie_frames",
    "readings",
    "robustness",
    "verify_replicates",
)


def of_article(config: Mapping[str, Any]) -> dict[str, Any]:
    """The part of a config that bears on the article. A file of terms loses its folder."""
    settings = {key: value for key, value in config.items() if key not in ELSEWHERE}
    if settings.get("terms"):
        settings["terms"] = PurePath(settings["terms"]).name
    return settings


def _flat(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{key}.")
        elif value not in (None, []):
            yield f"{prefix}{key}", value


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "unset" if value is None else str(value)


def differences(config: Mapping[str, Any], reference: Mapping[str, Any]) -> list[dict[str, str]]:
    """Each key whose value differs, with both values as text."""
    ours, theirs = (dict(_flat(of_article(each))) for each in (config, reference))
    return [
        {"key": key, "here": _text(ours.get(key)), "reference": _text(theirs.get(key))}
        for key in ours | theirs
        if ours.get(key) != theirs.get(key)
    ]

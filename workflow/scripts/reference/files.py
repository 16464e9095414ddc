"""Comparing tables and pictures with their copies in a reference."""

from pathlib import Path
from typing import Any

from ellicell.cache.keys import PACKAGE, source_key
from ellicell.engine.edited import is_edited
from ellicell.support.errors import EllicellError
from scripts.reference.folder import about, check_whole, copy_of, is_kept
from scripts.reference.tables import Comparison, compare_text

_DRAWING = ("matplotlib", "seaborn", "pillow", "numpy", "pandas")
_LIBRARIES = {".png": _DRAWING, ".pdf": (*_DRAWING, "typst")}  # whose versions decide its bytes


def key_of_ellicell(scripts: Path) -> str:
    """Return a key of the package and of the scripts, which tells one ellicell from another."""
    return source_key(*sorted(scripts.rglob("*.py")), *sorted(PACKAGE.glob("*/*.py")))


def _excuse(suffix: str, reference: dict[str, Any], versions: dict[str, str], code: str) -> str:
    """Return the reason why a picture may differ from the reference's in its bytes, or ""."""
    theirs = reference["versions"]
    if is_edited():
        return "its small print says that the model was edited"
    if code and reference.get("code") != code:
        maker = theirs.get("ellicell", "0.1.0")  # which did not note its version
        if reference.get("revision"):
            maker += f" at commit {reference['revision']}"
        return f"another ellicell drew the reference's: {maker}"
    if (there := theirs.get("platform", versions["platform"])) != versions["platform"]:
        return f"it was drawn on {versions['platform']}, not {there}"
    if others := [name for name in _LIBRARIES[suffix] if versions[name] != theirs.get(name)]:
        listed = ", ".join(f"{name} {versions[name]} for {theirs.get(name)}" for name in others)
        return f"it was drawn with other versions: {listed}"
    return ""


def compare_files(
    files: list[Path], home: Path, record: Path, versions: dict[str, str], code: str
) -> dict[str, Comparison]:
    """Compare each file with its copy in the reference under the folder `home`.

    `record` is the reference's list of its files and versions, and `versions` are today's. A
    picture whose bytes differ fails only if the same ellicell, platform and libraries drew both.
    `code` is today's `key_of_ellicell`, or "" for the reference that comes with ellicell.
    """
    reference, found = about(home, record), {}
    for file in filter(is_kept, files):
        copy = home / copy_of(file)
        if file.suffix not in _LIBRARIES or not copy.is_file():
            found[str(file)] = compare_text(file, copy)
        elif file.read_bytes() == copy.read_bytes():
            found[str(file)] = Comparison(True)
        elif excuse := _excuse(file.suffix, reference, versions, code):
            found[str(file)] = Comparison(True, f"not judged, as {excuse}")
        else:
            remark = "its bytes differ, though the platform and libraries are the same"
            found[str(file)] = Comparison(False, remark)
    for lost in sorted({*reference.get("files", [])} - {str(copy_of(file)) for file in files}):
        found[lost] = Comparison(False, "it is no longer made")
    return found


def summary(found: dict[str, Comparison], home: Path, whose: str, hint: str) -> str:
    """Return the report on some comparisons, or raise it as an error if any of them failed.

    `whose` names the results that were compared, and `hint` says what to do about a failure.
    """
    lines = [f"  {name}: {each.remark}" for name, each in found.items() if each.remark]
    if wrong := sum(not each.agrees for each in found.values()):
        heading = f"{wrong} of {len(found)} files do not match the reference:"
        raise EllicellError("\n".join([heading, *lines, hint]))
    check_whole(home)
    heading = (
        f"Verified: {len(found) - len(lines)} of the {len(found)} files of {whose} that the "
        "reference keeps equal it byte for byte. Among them, runs.csv has a digest of every run's "
        "last state."
    )
    ending = f"Not compared: the figures' PDF copies, and all but {whose}."
    return "\n".join([heading, *lines, ending])

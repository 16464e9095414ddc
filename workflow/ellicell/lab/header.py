"""Finding a table's header, the tool that wrote it, and the column of each quantity.

A tool is a program that writes such tables, with its columns and conventions: see tools.py. An
object is a kind of thing measured, such as Cells or Nuclei, of which one table may hold several.
"""

import csv
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from ellicell.formats.options import TableOptions, option
from ellicell.lab import tools
from ellicell.lab.tools import FIJI, OWN, REGIONPROPS, Tool, normalised
from ellicell.support.checks import suggest_name
from ellicell.support.errors import EllicellError, warn
from ellicell.terms.traits import MissingTraitError, value_advice

_DELIMITERS = ",\t;| "
_AXIS = re.compile(
    ".*(major|minor|axis|axes|length|width|radius|diameter|oblateness|eccentricity|aspectratio).*"
    "|long|short"
)
_MAPPING = (
    "as in x=NAME,y=NAME,angle=NAME,major=NAME,minor=NAME,unit=degrees,"
    "turn=anticlockwise; or unit=radians, or turn=clockwise on screen. Add zero=y if the angles "
    "count from the vertical"
)


class NoHeaderError(EllicellError):
    """Nothing in the file looks like a table of cells."""


class LackingHeaderError(EllicellError):
    """A known tool's table lacks columns."""


@dataclass(frozen=True)
class Header:
    """One way to read a table's header: its line, its delimiter, its tool and its columns."""

    line: int
    delimiter: str
    written: list[str]  # the names as the file has them
    names: list[str | None]  # without the object's name; None where they are another object's
    tool: Tool
    columns: dict[str, int]
    object: str = ""
    traits: dict[str, int] = field(default_factory=dict)  # the column of each that the table has

    def unused_columns(self) -> dict[int, str]:
        """Return the names of the columns that are neither taken nor another object's."""
        taken = {*self.columns.values(), *self.traits.values()}
        return {k: name for k, name in enumerate(self.names) if name is not None and k not in taken}

    def unused_axes(self) -> list[str]:
        """Return the columns that look like a cell's shape, if no shape is taken."""
        if "a" in self.columns:
            return []
        return [
            name for name in self.unused_columns().values() if _AXIS.fullmatch(normalised(name))
        ]

    def id_column(self) -> int | None:
        """Return the column that names each row's track, if there is one."""
        if "id" in self.columns:
            return self.columns["id"]
        return _match(Tool("", {"id": self.tool.ids}), self.names).get("id")

    def missing(self) -> list[str]:
        """Return the quantities that the tool needs and this header lacks."""
        return [name for name in self.tool.needs if name not in self.columns]

    def signs(self) -> int:
        """Count the other columns that are typical of the tool."""
        return sum(bool(re.fullmatch(self.tool.signs, name or "")) for name in self.names)

    def score(self) -> tuple[int, bool, int]:
        """Return a key by which the header that matches its tool best sorts last."""
        found = len(self.tool.needs) - len(self.missing())
        if self.missing():
            return found, False, len(self.columns) + self.signs()
        return found, True, len(self.columns)


HeaderFinder = Callable[[str, list[str], TableOptions], Header]


def is_number(text: str) -> bool:
    """Return whether the text begins like a number."""
    return bool(re.match(r"\s*[-+−]?[.,]?\d", text))


def _with_user_columns(tool: Tool, given: dict[str, str]) -> Tool:
    """Return the tool with the columns and conventions that the user has stated."""
    keys = {"major": "a", "minor": "b"} | {
        key: key for key in ("x", "y", "angle", "a", "b", "frame", "id")
    }
    if tool is OWN:
        keys["id"] = "cell"
    needs = tool.needs | {keys[key]: (name,) for key, name in given.items() if key in keys}
    y_down = given["y_axis"] == "down" if "y_axis" in given else tool.y_down
    clockwise = given["turn"] == "clockwise" if "turn" in given else (tool.sense > 0) == tool.y_down
    semi_axes = tool.semi_axes
    if {"a", "b"} & set(given):
        semi_axes = 1
    elif {"major", "minor"} & set(given):
        semi_axes = 0.5
    return replace(
        tool,
        needs=needs,
        may_have={name: names for name, names in tool.may_have.items() if name not in needs},
        semi_axes=semi_axes,
        zero={"x": 0.0, "y": math.pi / 2}.get(given.get("zero", ""), tool.zero),
        sense=1 if clockwise == y_down else -1,
        y_down=y_down,
    )


def _described_by_user(source: str, given: dict[str, str]) -> Tool:
    """Return a tool for a table whose columns and angles the user must describe."""
    if not {"unit", "turn"} <= set(given):
        raise EllicellError(
            f"How does {source} give its angles? Add unit=degrees or unit=radians, and "
            f"turn=clockwise or turn=anticlockwise, as seen on screen, to {option('columns')}. "
            "Add zero=y if they count from the vertical, and y_axis=up if y does not point down."
        )
    return replace(tools.PLAIN, name="mapped", export=f"Fix {option('columns')}")


def _tools(source: str, options: TableOptions) -> list[Tool]:
    """Return the tools that may have written a table of cells, given the options."""
    given = options.columns
    if options.format:
        return [_with_user_columns(tools.FORMATS[options.format], given)]
    if {"x", "y", "angle"} <= set(given):
        return [_with_user_columns(_described_by_user(source, given), given)]
    return [_with_user_columns(tool, given) for tool in tools.TOOLS]


def _tools_of_tracks(source: str, options: TableOptions, shapes: bool) -> list[Tool]:
    """Return the tools that may have written a table of tracks, with or without shapes."""
    if options.format == OWN.name:
        return [_with_user_columns(tools.OWN_TRACKS, options.columns)]
    if options.format:
        known = [tools.FORMATS[options.format]]
    elif "angle" in options.columns:
        known = [_described_by_user(source, options.columns)]
    else:
        known = [tools.PLAIN, *tools.TOOLS[1:], *tools.TRACKERS]
        if "id" not in options.columns:
            known.insert(0, tools.TRACKPY)
    return [_with_user_columns(tools.for_tracks(tool, shapes), options.columns) for tool in known]


def _normalised_names(names: list[str | None]) -> list[str | None]:
    return [None if name is None else normalised(name) for name in names]


def _match(tool: Tool, names: list[str | None]) -> dict[str, int]:
    """Return the column of each of a tool's quantities that the header has."""
    plain_names, found = _normalised_names(names), {}
    for quantity, known in (tool.needs | tool.may_have).items():
        for name in known:
            if name in names or normalised(name) in plain_names:
                found[quantity] = (
                    names.index(name) if name in names else plain_names.index(normalised(name))
                )
                break
    return found


def _objects_of_columns(
    tool: Tool, names: list[str], above: list[str]
) -> tuple[list[str], list[str]]:
    """Return each column's object, from the row above or a prefix, and its name without that."""
    known = {normalised(name) for key in ("a", "b", "angle") for name in tool.needs.get(key, ())}
    known |= {normalised(name) for name in tool.needs.get("id", ()) if "TrackObjects" in name}
    keys = [k for k, name in enumerate(names) if normalised(name) in known]
    centre = {normalised(name) for name in tool.needs["x"]}
    placed = keys + [k for k, name in enumerate(names) if normalised(name) in centre]
    if len({normalised(names[k]) for k in placed}) < len(placed):
        owners = [*above, *[""] * len(names)][: len(names)]
        for k in range(1, len(owners)):
            owners[k] = owners[k] or owners[k - 1]
        objects = {owners[k] for k in placed}
        return [owner if owner in objects else "" for owner in owners], names
    prefixes = {
        name[: cut.start()]
        for name in (names if not keys and tool.name != OWN.name else ())
        for cut in re.finditer(r"(?<=[^\W_])[_. :]", name[:80])
        if normalised(name[cut.end() :]) in known
    }
    ordered = "|".join(map(re.escape, sorted(prefixes, key=len, reverse=True)[:50])) or "(?!)"
    parts = [re.fullmatch(f"(?:({ordered})[_. :]+)?(.*)", name, re.DOTALL) for name in names]
    return [part[1] or "" for part in parts if part], [part[2] for part in parts if part]


def _candidates(lines: list[str], known: list[Tool]) -> Iterator[Header]:
    """Yield a header for every combination of line, delimiter, tool and object."""
    for delimiter in _DELIMITERS:
        written: list[str] = []
        for line, text in enumerate(lines, 1):
            text = text[:100_000].replace("\0", "")
            fields = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
            above, written = written, [name.strip() for name in fields]
            if sum(bool(name) and not is_number(name) for name in written) < 2:
                continue
            for tool in known:
                owners, bare = _objects_of_columns(tool, written, above)
                for chosen in dict.fromkeys(filter(None, owners)) or [""]:
                    names = [
                        name if owner in ("", chosen) else None
                        for owner, name in zip(owners, bare, strict=True)
                    ]
                    found = Header(
                        line, delimiter, written, names, tool, _match(tool, names), chosen
                    )
                    if not chosen or not found.missing() or found.signs():
                        yield found


def _of_object(source: str, best: Header, found: list[Header], wanted: str | None) -> Header:
    """Return the header of the wanted object, and ask for a choice if there are several."""
    rivals = {
        other.object: other
        for other in found
        if (other.line, other.delimiter, other.tool) == (best.line, best.delimiter, best.tool)
        and other.object
    }
    for name, header in rivals.items():
        if wanted is not None and name.casefold() == wanted.casefold():
            return header
    if len(rivals) > 1 or (rivals and wanted is not None):
        lacks = "" if wanted is None else f"no object {wanted}; it has "
        raise EllicellError(
            f"{source} has {lacks}columns for {', '.join(rivals)}. Choose one object with "
            f"{option('object')}."
        )
    if wanted is not None:
        warn(f"{source} holds one kind of object, so the choice of {wanted} had no effect.")
    return best


def _refuse_if_lacking(source: str, header: Header) -> None:
    """Refuse a header that lacks columns, and say how its tool writes them."""
    tool, place, missing = header.tool, f"{source}, row {header.line}", header.missing()
    for pair in ("a", "b"), ("vx", "vy"):
        if len(absent := set(pair) - set(header.columns)) == 1:
            missing += absent - set(missing)
    if missing:
        known = {"a": ("major",), "b": ("minor",)} | tool.may_have | tool.needs
        names = [known[quantity][0] for quantity in missing]
        message = (
            f"{place}: this {tool.name} table lacks the column{'s' if names[1:] else ''} "
            f"{', '.join(names)}. {tool.export}."
        )
        if tool.name != "mapped":
            message += (
                f" To take other columns instead, name them with {option('columns')}, {_MAPPING}."
            )
        if tool.name == FIJI.name and set(missing) == {"a", "b"}:
            message += (
                " Without axes, leave out major and minor. If the table is in the model's units, "
                f"add {option('format', 'ellicell')} instead."
            )
        raise LackingHeaderError(message)


def _refuse_if_unclear(source: str, header: Header, options: TableOptions) -> None:
    """Refuse a header with a needed column twice, or with ambiguous centroids."""
    tool, place, plain_names = (
        header.tool,
        f"{source}, row {header.line}",
        _normalised_names(header.names),
    )
    for quantity, column in header.columns.items():
        name = header.names[column]
        stated = name in options.columns.values() and header.names.count(name) == 1
        if (
            plain_names.count(plain_names[column]) > 1
            and not stated
            and (quantity != "cell" or tool.name == OWN.name)
            and quantity != "frame"  # trackpy writes it twice, so `Table` compares the values
        ):
            raise EllicellError(
                f"{place}: the column {header.written[column]} occurs twice. Rename one."
            )
    if tool.name in ("regionprops", "MATLAB") and not options.format:
        if {"centroid0", "centroid2"} <= set(plain_names) or "centroid3" in plain_names:
            raise EllicellError(f"{place}: the centroids have three axes. Measure a single plane.")
        if tool.name == REGIONPROPS.name and "MajorAxisLength" in header.names:
            raise EllicellError(
                f"{place} mixes MATLAB's MajorAxisLength with scikit-image's centroid-0, and their "
                "angles differ by 90°. If it is MATLAB's, use the table as writetable saved it, in "
                f"degrees. If it is scikit-image's, add {option('format', 'regionprops')}."
            )


def _with_traits(source: str, header: Header, options: TableOptions) -> Header:
    """Find each trait's column, by its exact name or else ignoring case and punctuation."""
    traits = {}
    for trait, default in options.traits.items():
        named = [(k, name) for k, name in enumerate(header.names) if name is not None]
        found = [k for k, name in named if trait in (name, header.written[k])]
        found = found or [k for k, name in named if normalised(name) == normalised(trait)]
        if len(found) > 1:
            raise EllicellError(
                f"{source}, row {header.line}: the column {trait} occurs twice. Rename one."
            )
        if found:
            traits[trait] = found[0]
        elif default is None:
            spare = [name for name in header.unused_columns().values() if name]
            hint = f" {suggest_name(trait, spare):.200}" if spare else ""
            raise MissingTraitError(
                f"{source} has no column for the trait {trait}.{hint} {value_advice(trait)}"
            )
    return replace(header, traits=traits)


def _with_axes(source: str, header: Header, options: TableOptions) -> Header:
    """For a header without a and b, use columns that clearly hold axes, or warn of likely ones."""
    whole = _match(REGIONPROPS, header.names)
    if header.tool.name == OWN.name and {"a", "b"} <= set(whole):
        columns = header.columns | {name: whole[name] for name in "ab"}
        return replace(header, columns=columns, tool=replace(header.tool, semi_axes=0.5))
    if unused := header.unused_axes():
        warn(
            f"{source}: the oblateness shapes all cells, and {', '.join(unused[:6])} went unused. "
            f"To use a table's whole axes, give {options.more_columns('major=NAME,minor=NAME')}; "
            "for semi-axes, a=NAME,b=NAME."
        )
    return header


def _refuse_if_only_tracks(source: str, lines: list[str]) -> None:
    """Refuse a tracker's table that has no shapes, and point to `ellicell motion`."""
    known = [tools.for_tracks(tool, shapes=False) for tool in (tools.TRACKPY, *tools.TRACKERS)]
    found = (each for each in _candidates(lines, known) if not each.missing())
    if header := next(found, None):
        raise LackingHeaderError(
            f"{source}, row {header.line}: this {header.tool.name} table has tracks, but no "
            "shapes that ellicell knows. `ellicell motion` takes it as it is. If it has "
            f"shapes, name their columns with {option('columns')}, {_MAPPING}."
        )


def _refuse_if_no_header(source: str, lines: list[str], names: str) -> None:
    """Refuse XML, or a file that begins with numbers. `names` lists the columns to ask for."""
    first = next((line.strip() for line in lines if line.strip()), "")
    if first.startswith(("<?xml", "<TrackMate", "<Tracks")):
        raise NoHeaderError(
            f"{source} is XML, and not a table. If it is TrackMate's, load its session in Fiji, "
            "click Tracks under Display options, and export the table Spots to CSV."
        )
    if first and all(map(is_number, re.findall(r'[^,;|\s"]+', first)[-3:])):
        raise NoHeaderError(
            f"{source} has no header. Add a first row that names its columns in their order, with "
            f"{names} among them."
        )


def find_track_header(source: str, lines: list[str], options: TableOptions) -> Header:
    """Find the header of a table with an id, a frame and a centre, and perhaps shapes."""
    bare = list(_candidates(lines, _tools_of_tracks(source, options, shapes=False)))
    shaped = _candidates(lines, _tools_of_tracks(source, options, shapes=True))
    found = [header for header in (*shaped, *bare) if not header.missing()]
    if not found or not (options.columns or options.format):  # those may be for other sources
        ours = [header for header in _candidates(lines, [tools.OWN_TRACKS]) if not header.missing()]
        found = ours or found
    if not found:
        hint = f"Name the columns with {option('columns', 'id=NAME,frame=NAME,x=NAME,y=NAME')}."
        best = max(bare, key=Header.score, default=None)
        if not best or best.score()[0] < 2:
            _refuse_if_no_header(source, lines, "id, frame, x and y")
            raise NoHeaderError(f"{source} is not a table of tracks that ellicell knows. {hint}")
        missing = ", ".join(f"{key} ({best.tool.needs[key][0]})" for key in best.missing())
        raise LackingHeaderError(
            f"{source}, row {best.line}: there is no column for {missing}. {hint} Cells that are "
            "not yet linked into tracks need a tracker first, such as TrackMate or trackpy."
        )
    best = max(found, key=lambda header: (header.score(), header.signs() > 1))
    best = _of_object(source, best, found, options.object)
    _refuse_if_unclear(source, best, options)
    return best


def find_header(source: str, lines: list[str], options: TableOptions) -> Header:
    """Find the header of a table of cells: the line, delimiter and tool that match best."""
    found = list(_candidates(lines, _tools(source, options)))
    best = max(found, key=Header.score, default=None)
    if best and best.missing() and not best.signs() and not (options.columns or options.format):
        _refuse_if_only_tracks(source, lines)
    # x and y alone are no sign of any tool.
    if best and best.missing() and (best.tool.name == OWN.name or best.score()[0] == 2):
        best = max(found, key=lambda header: (min(header.score()[0], 2), header.signs()))
    elif best and best.tool.name == OWN.name and len(best.columns) == 3 and not options.format:
        # Fiji's X, Y and Angle are not ours: its y points down, and its lengths are the image's.
        fiji = replace(best, tool=FIJI)
        numbered = lines[best.line - 1].startswith(" " + best.delimiter)
        if {"X", "Y", "Angle"} <= set(best.written) and (numbered or fiji.signs()):
            best = fiji
    least = 2
    if options.format:
        least = 0
    elif options.columns:
        least = 1
    if not best or best.score()[0] + min(best.signs(), 2) < least:
        _refuse_if_no_header(source, lines, "x, y and angle")
        raise NoHeaderError(
            f"{source} is not a table of cells that ellicell knows: no header has the columns x, y "
            "and angle, or those of TrackMate, CellProfiler, Fiji, regionprops or MATLAB. For any "
            f"other table with a header, name its columns with {option('columns')}, {_MAPPING}."
        )
    best = _of_object(source, best, found, options.object)
    _refuse_if_lacking(source, best)
    _refuse_if_unclear(source, best, options)
    best = _with_traits(source, best, options)
    return best if "a" in best.columns else _with_axes(source, best, options)

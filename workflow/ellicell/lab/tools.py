"""The tables that we know by their columns, and each tool's convention for an ellipse."""

import math
import re
from dataclasses import dataclass, field, replace
from functools import lru_cache

from ellicell.model.geometry import Floats

_UNIT = re.compile(r"(?<=\w)\s*[(\[]([^()\[\]]*)[)\]]\s*$")
_MICROMETRES = {
    "nm|nanomet(er|re)s?": 0.001,
    # A wrong encoding turns µ into other characters beyond ASCII, as in Âµm, or into a ?.
    r"(u|\?+|[^\0-\x7f]+)m|microns?|micromet(er|re)s?": 1.0,
    "mm|millimet(er|re)s?": 1e3,
    "cm|centimet(er|re)s?": 1e4,
    "m|met(er|re)s?": 1e6,
}
_MINUTES = {
    "ms|msec|milliseconds?": 1 / 60_000,
    "s|secs?|seconds?": 1 / 60,
    "mins?|minutes?": 1.0,
    "h|hrs?|hours?": 60.0,
    "days?": 1440.0,
}
PIXELS = re.compile("pixel|px", re.IGNORECASE)
LABELS = re.compile("|(cell|object|roi|track|spot|particle)?(label|id|number|index|)")


def _size_of(unit: str, sizes: dict[str, float]) -> float | None:
    """Return the size of the first pattern in `sizes` that matches the unit, or None."""
    return next((size for names, size in sizes.items() if re.fullmatch(names, unit.lower())), None)


def micrometres_in(unit: str) -> float | None:
    """Return the µm in a unit of length, or None if it is no known unit."""
    return _size_of(unit, _MICROMETRES)


def minutes_in(unit: str) -> float | None:
    """Return the minutes in a unit of time, or None if it is no known unit."""
    return _size_of(unit, _MINUTES)


@lru_cache(4096)
def unit_of(name: str) -> str:
    """Return the unit in brackets after a name, or a known one that ends it, as in x_um."""
    if found := _UNIT.search(name):
        return "" if found[1].isdigit() else found[1].strip()
    # x_cm may be a centre of mass, and a column s may count slices.
    last = re.split(r"[_ ./]", name)[-1]
    is_clear = last.lower() not in ("m", "cm") and (last != name or len(last) > 4)
    return last if is_clear and (minutes_in(last) or micrometres_in(last)) else ""


@lru_cache(4096)
def normalised(name: str) -> str:
    """Return a column's name without its unit, case, spaces and punctuation.

    CellProfiler's tracking columns also lose the distance searched, as in TrackObjects_Label_50.
    """
    is_index = re.search(r"[(\[]\d+[)\]]\s*$", name)  # as in Centroid(1)
    bare = re.sub(r"[\W_]|Â(?=°)", "", name if is_index else _UNIT.sub("", name)).casefold()
    return bare.rstrip("0123456789") if "trackobjects" in bare else bare


@dataclass(frozen=True)
class Tool:
    """A tool's columns and conventions. `needs` and `may_have` map a quantity to its names.

    The long axis points `zero + sense × angle` from +x toward +y, in the file's own coordinates.
    """

    name: str
    needs: dict[str, tuple[str, ...]]
    may_have: dict[str, tuple[str, ...]] = field(default_factory=dict)
    semi_axes: float = 0.5  # per unit of the axis columns
    degrees: bool = False
    zero: float = 0.0
    sense: int = 1
    y_down: bool = True
    signs: str = "(?!)"  # other columns that give the tool away
    export: str = ""  # how to make it write the columns
    ids: tuple[str, ...] = ("particle", "track_id", "track", "tracklet_id")  # columns of tracks

    def radians(self, angles: Floats) -> Floats:
        """Return the long axes' directions, from +x toward +y in the file's own coordinates."""
        return self.zero + self.sense * angles * (math.pi / 180 if self.degrees else 1)


OWN = Tool(
    "ellicell",
    {name: (name,) for name in ("x", "y", "angle")},
    {"frame": ("step",)} | {name: (name,) for name in ("cell", "vx", "vy", "a", "b")},
    semi_axes=1,
    y_down=False,
    export="Add what is missing: lengths in model units with y up, and angles in radians",
)

TRACKMATE = Tool(
    "TrackMate",
    {
        "x": ("POSITION_X", "X"),
        "y": ("POSITION_Y", "Y"),
        "a": ("ELLIPSE_MAJOR", "Ellipse long axis", "El. long axis"),
        "b": ("ELLIPSE_MINOR", "Ellipse short axis", "El. sh. axis"),
        "angle": ("ELLIPSE_THETA", "Ellipse angle", "El. angle"),
    },
    {
        "frame": ("FRAME", "POSITION_T"),
        "x_offset": ("ELLIPSE_X0", "Ellipse center x0", "El. x0"),
        "y_offset": ("ELLIPSE_Y0", "Ellipse center y0", "El. y0"),
    },
    semi_axes=1,
    signs="POSITION_[XYZT]|TRACK_ID|QUALITY|Spot ID",
    export="Its detector gave no outlines, to which ellipses are fitted. Detect the spots again "
    "with one that does, such as the mask, label image or thresholding detector",
    ids=("TRACK_ID",),
)

CELLPROFILER_3 = Tool(
    "CellProfiler 3",
    {
        # Up to version 3, AreaShape_Center is the point farthest from the edge.
        "x": ("Location_Center_X", "AreaShape_Center_X"),
        "y": ("Location_Center_Y", "AreaShape_Center_Y"),
        "a": ("AreaShape_MajorAxisLength",),
        "b": ("AreaShape_MinorAxisLength",),
        "angle": ("AreaShape_Orientation",),
    },
    {"frame": ("ImageNumber",), "cell": ("ObjectNumber", "Number_Object_Number")},
    degrees=True,
    signs="AreaShape_.*",
    export="Add the module MeasureObjectSizeShape, and select its measurements in "
    "ExportToSpreadsheet",
    ids=("TrackObjects_Label", *OWN.ids),
)
# Version 4 takes its shapes from regionprops.
CELLPROFILER_4 = replace(CELLPROFILER_3, name="CellProfiler 4", zero=math.pi / 2, sense=-1)
CELLPROFILER = replace(CELLPROFILER_3, name="CellProfiler")  # of a version not yet known
ONLY_IN_4 = re.compile("areashape(boundingbox|equivalentdiameter|convexarea|.*moment|inertia)")
ONLY_IN_3 = re.compile("areashapecenterz")

FIJI = Tool(
    "Fiji",
    {"x": ("X", "XM"), "y": ("Y", "YM"), "a": ("Major",), "b": ("Minor",), "angle": ("Angle",)},
    {"frame": ("Frame", "Slice")},
    degrees=True,
    sense=-1,
    signs=r"Area|Length|Mean|StdDev|XM|BX|Perim\.|Circ\.|Feret.*|IntDen|AR|Slice|Ch",
    export="Tick Centroid and Fit ellipse under Analyze > Set Measurements, and measure the "
    "cells' outlines again",
)

REGIONPROPS = Tool(
    "regionprops",
    {
        "x": ("centroid-1",),
        "y": ("centroid-0",),
        "a": ("axis_major_length", "major_axis_length"),
        "b": ("axis_minor_length", "minor_axis_length"),
        "angle": ("orientation",),
    },
    {"frame": ("frame", "t", "time", "slice"), "cell": ("label",)},
    zero=math.pi / 2,
    sense=-1,
    signs=r"(centroid|bbox)-\d|axis_m.*",
    export="Ask scikit-image's regionprops_table for the properties centroid, orientation, "
    "axis_major_length and axis_minor_length",
)

MATLAB = Tool(
    "MATLAB",
    {
        "x": ("Centroid_1",),
        "y": ("Centroid_2",),
        "a": ("MajorAxisLength",),
        "b": ("MinorAxisLength",),
        "angle": ("Orientation",),
    },
    degrees=True,
    sense=-1,
    signs=r"(Centroid|BoundingBox)_\d|M..orAxisLength",
    export="Save regionprops('table', BW, 'Centroid', 'MajorAxisLength', 'MinorAxisLength', "
    "'Orientation') with writetable",
)

# Of tools that match a header equally well, the first is taken.
TOOLS = (OWN, TRACKMATE, CELLPROFILER, FIJI, REGIONPROPS, MATLAB)
FORMATS = {normalised(tool.name): tool for tool in (*TOOLS, CELLPROFILER_3, CELLPROFILER_4)}

# These have tracks, and no shapes that we know.
_PLACE: dict[str, tuple[str, ...]] = {"x": ("x",), "y": ("y",)}
PLAIN = Tool("plain", _PLACE, ids=(*OWN.ids, "cell", "cell_id", "id"))
TRACKPY = Tool("trackpy", _PLACE, ids=("particle",))
METAMORPH = Tool("MetaMorph", _PLACE, {"frame": ("Frame #",)}, ids=("Object #",))
MANUAL_TRACKING = Tool("Manual Tracking", _PLACE, {"frame": ("Slice n°",)}, ids=("Track n°",))
IMARIS = Tool(
    "Imaris",
    {"x": ("Position X",), "y": ("Position Y",)},
    {"frame": ("Time Index",)},
    signs="Position [XYZ].*|TrackID",
    ids=("TrackID",),
)
ILASTIK = Tool(
    "ilastik",
    # It cuts Center_of_the_object to whole numbers.
    {name: (f"Object_Center_{k}", f"Center_of_the_object_{k}") for k, name in enumerate("xy")},
    ids=("trackId",),
)
TRACKERS = (METAMORPH, MANUAL_TRACKING, IMARIS, ILASTIK)
_FRAMES = ("frame", "step", "t", "time", "POSITION_T", "time_s", "time_min", "seconds", "minutes")
_BIRTH = "Birth"  # Imaris's time of a spot, in exports that have no other
_DEPTHS = ("POSITION_Z", "Location_Center_Z", "Object_Center_2", "Center_of_the_object_2", "z")


def for_tracks(tool: Tool, shapes: bool) -> Tool:
    """Return a copy of the tool that needs an id, a frame, a centre, and optionally its shapes."""
    frame = tool.may_have.get("frame", ())[:1]  # its other names may be of slices
    needs = {"id": tool.ids, "frame": tuple(dict.fromkeys((*frame, *_FRAMES, _BIRTH)))}
    needs |= {name: known for name, known in tool.needs.items() if shapes or name in _PLACE}
    return replace(tool, needs=needs, may_have={"z": _DEPTHS})


OWN_TRACKS = replace(
    OWN,
    needs={"id": ("cell",), "frame": ("step",), **_PLACE},
    may_have={name: (name,) for name in ("angle", "a", "b", "vx", "vy")},
)

"""Imaging tools' tables: their frames, objects and conventions, and advice that leads aright."""

import math
import re
import shlex
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

import ellicell
from dialects import CELLS, DIALECTS, rows, text
from ellicell.lab import reading
from helpers import refused

pytestmark = pytest.mark.filterwarnings("error::ellicell.EllicellWarning")


def are_right(cells):
    assert list(np.degrees(cells.angle)) == approx([cell[4] for cell in CELLS])
    assert list(cells.b / cells.a) == approx([0.25] * 4)
    place = (cells.x - cells.x[0] - 1j * (cells.y - cells.y[0])) * 40 / cells.a
    assert list(place) == approx([complex(x - 60, y - 50) for x, y, *_ in CELLS])
    return True


@pytest.fixture
def load(here):
    def read(content, **options):
        (here / "t.csv").write_text(content if isinstance(content, str) else text(content))
        return ellicell.load("t.csv", **options).cells

    return read


def refusal(load, content, **options):
    with pytest.raises(ellicell.EllicellError) as error:
        load(content, **options)
    return str(error.value)


def advised(message, flag):
    """The value that a message gives for an option."""
    return shlex.split(re.search(f"--{flag} (.*?) \\(`", str(message))[1])[0]


def stacked(tool, names, *frames):
    """A copy of the cells for each frame, which gives its extra columns as a function of a row."""
    header, *body = rows(tool)
    return [header + names.split(",")] + [
        row + str(frame).format(n=n, m=4 * k + n).split(",")
        for k, frame in enumerate(frames)
        for n, row in enumerate(body, 1)
    ]


@pytest.mark.parametrize("tool", DIALECTS)
def test_each_tool_gives_the_same_cells_from_a_file_a_sheet_or_a_data_frame(load, tool, caplog):
    assert are_right(load(rows(tool)))
    assert tool == "ellicell" or f"{tool} table" in caplog.text
    frame = pd.read_csv("t.csv")
    frame.to_excel("t.xlsx")
    assert are_right(ellicell.load("t.xlsx").cells) and are_right(ellicell.load(frame).cells)
    assert are_right(ellicell.simulate(frame, steps=0).cells)
    assert ellicell.measure(frame, network=False).median_oblateness[0] == approx(0.75)


@pytest.mark.parametrize(
    ("tool", "names", "frames", "word"),
    [
        ("Fiji", "Label", ["movie.tif:1", "movie.tif:2"], "Label"),
        ("Fiji", "Label", ["m.tif:cell {n}:1", "m.tif:cell {n}:2"], "Label"),
        ("Fiji", "Label", ["m.tif:0001-000{n}-0050", "m.tif:0002-000{n}-0050"], "Label"),
        ("Fiji", "Label", ["m.tif:c:1/2 t:1/9 - m", "m.tif:c:2/2 t:1/9 - m"], "c:2/2"),
        ("Fiji", "Label", ["m:0050-006{n}:early", "m:0050-006{n}:late"], "late"),
        ("Fiji", "Label", ["a.tif:0050-006{n}", "b.tif:0050-006{n}"], "2 is 'b.tif'"),
        ("Fiji", "Label,Slice", ["m.tif:cell {n},1", "m.tif:cell {n},2"], "Slice"),
        ("Fiji", "Frame,Ch", ["1,1", "1,2"], "Ch"),
        ("ellicell", "frame", [1, 2], "frame"),
        ("ellicell", "step,Time (min)", ["0,1", "0,2"], "Time"),
        ("ellicell", "t", [1, 2], "t is"),
        ("regionprops", "label,image", ["{n},a.tif", "{n},b.tif"], "image"),
        ("MATLAB", "TimePoint", [1, 2], "TimePoint"),
        ("MATLAB", "t_min", [0.5, 2], "t_min"),
        ("MATLAB", "origin", ["a.czi", "b.czi"], "b.czi"),
        ("MATLAB", "Well", ["A1", "B1"], "Well"),
        ("CellProfiler 4", "ImageNumber,FileName_DNA", ["2,z.tif", "1,a.tif"], "ImageNumber"),
        ("CellProfiler 4", "Metadata_Site", [1, 2], "Metadata_Site"),
        ("TrackMate", "FRAME,TRACK_ID", ["1,7", "2,7"], "FRAME"),
    ],
)
def test_frames_are_never_piled(load, tool, names, frames, word):
    content = stacked(tool, names, *frames)
    message = refusal(load, content)
    assert word in message and "--frame" in message
    assert are_right(load(content, frame=2))
    assert "no frame 7" in refusal(load, content, frame=7)


@pytest.mark.parametrize(
    ("tool", "names", "frames", "choice"),
    [
        ("ellicell", "cell,dose", ["{n},1", "{n},2"], "dose=2"),
        ("ellicell", "id,area,when", ["c{n},{m},early", "c{n},{m},late"], "when=late"),
        ("regionprops", "label,area,dpf", ["{n},{m},1", "{n},{m},2"], "dpf=2"),
    ],
)
def test_labels_that_repeat_need_the_column_that_tells_pictures_apart(
    load, tool, names, frames, choice
):
    content = stacked(tool, names, *frames)
    assert "--frame NAME=VALUE" in refusal(load, content)
    assert are_right(load(content, frame=choice))


@pytest.mark.parametrize(
    ("tool", "names", "values"),
    [
        ("Fiji", "Label", "a.tif:0050-006{n}"),
        ("Fiji", "Label", "a.tif:cell {n}"),
        ("Fiji", "Label", "cell {n}"),
        ("regionprops", "image,slice", "[[True {n}]],(slice({n}))"),
        ("ellicell", "z,label,note", "{n}.5,tip,{n}"),
    ],
)
def test_a_cells_own_columns_make_no_frames(load, tool, names, values):
    assert are_right(load(stacked(tool, names, values)))


def test_frames_along_two_columns_are_chosen_by_both(command, load):
    content = stacked("Fiji", "Ch,Frame", "1,1", "2,1", "1,2", "2,2")
    choice = advised(refusal(load, content, frame=2), "frame")
    assert choice == "Frame=2,Ch=1" and are_right(load(content, frame={"frame": 2, "ch": 2}))
    command("simulate", "--start", "t.csv", "--frame", choice, "--steps", 0, "-o", "out.csv")
    assert are_right(pd.read_csv("out.csv"))


def test_joined_tables_are_not_piled(load):
    assert "header is 1, 2" in refusal(load, rows("Fiji") * 2, skip_bad_rows=True)
    assert are_right(load(rows("Fiji") * 2, frame=2))
    assert "occurs twice" in refusal(load, stacked("regionprops", "label", "{n}", "{n}"))
    one = pd.DataFrame(rows("MATLAB")[1:], columns=rows("MATLAB")[0])
    assert are_right(ellicell.load(pd.concat([one, one], keys=[3, 5]), frame=5).cells)
    pd.concat([one, one]).to_csv("t.csv")
    for joined in pd.concat([one, one]), pd.read_csv("t.csv"):
        with pytest.raises(ellicell.EllicellError, match="occurs twice"):
            ellicell.load(joined)


def test_the_index_of_pandas_numbers_no_cells(load):
    one = pd.DataFrame({"x": [0.0, 9.0], "y": 0.0, "angle": 0.0})
    both = pd.concat([one, one.assign(y=5.0)])
    for cells in ellicell.load(both).cells, load(both.to_csv()):
        assert list(cells.cell) == [0, 1, 2, 3] and list(cells.y) == [0, 0, 5, 5]


@pytest.mark.parametrize("dtype", ["float64", "float32", "Float64", "object", "str"])
def test_a_data_frame_gives_the_cells_and_messages_of_its_file(load, dtype):
    """It has a blank row, a bad one, and one of Fiji's summary."""
    content = [*CELLS[:2], [None] * 5, *CELLS[2:], [0.1, 9, 2, 3, 0], [9, 9, 3, 2, 0]]
    frame = pd.DataFrame(content, columns=rows("Fiji")[0]).astype(dtype)
    frame["Label"] = ["a", "a", None, "a", "a", "a", "Mean"]
    message = refusal(load, frame.to_csv(index=False)).replace("t.csv", "The DataFrame")
    with pytest.raises(ellicell.EllicellError) as error:
        ellicell.load(frame)
    assert str(error.value) == message and "row 7, column Minor: '3.0' exceeds" in message
    with pytest.warns(ellicell.EllicellWarning, match="left out 1 bad row of 5"):
        assert are_right(ellicell.load(frame, skip_bad_rows=True).cells)


def test_with_cells_refuses_an_empty_row():
    run = ellicell.simulate(cells=3, steps=0)
    cells = run.cells.copy()
    cells.loc[1, "x":] = np.nan
    with pytest.raises(ellicell.EllicellError, match="row 3, column x: the empty value"):
        run.with_cells(cells)


def test_a_row_without_a_frame_is_bad_and_renumbers_nothing(load):
    content = stacked("Fiji", "Frame", 5, 9) + [[*CELLS[0], ""]]
    assert "row 10, column Frame" in refusal(load, content, frame=9)
    with pytest.warns(ellicell.EllicellWarning, match="left out 1 bad row"):
        assert are_right(load(content, frame=9, skip_bad_rows=True))


def test_an_unknown_version_of_cellprofiler_gets_a_warning_and_an_option(load):
    content = [row[:5] for row in rows("CellProfiler 4")]
    with pytest.warns(ellicell.EllicellWarning, match="read as version 3") as caught:
        load(content)
    assert are_right(load(content, format=advised(caught[0].message, "format")))
    assert are_right(load([row[:5] for row in rows("CellProfiler 3")], format="CellProfiler 3"))


def test_cellprofiler_3s_centre_is_its_location(load):
    header, *cells = rows("CellProfiler 3")
    header += ["Location_Center_X", "Location_Center_Y"]
    assert are_right(load([header, *([1, 1, *rest, x, y] for x, y, *rest in cells)]))


def test_radians_are_decided_for_the_whole_file(load):
    content = stacked("CellProfiler 4", "ImageNumber", 1, 2)
    for row in content[1:]:
        row[4] = math.radians(row[4])
    assert are_right(load(content, frame=2))
    with pytest.warns(ellicell.EllicellWarning, match="read in degrees") as caught:
        load(content[:5])
    assert are_right(load(content[:5], columns=advised(caught[0].message, "columns")))
    content = [row + [1] for row in rows("CellProfiler 4")] + [[9, 9, 8, 2, 1, 1, 2]] * 5
    content[0][-1] = "ImageNumber"
    assert np.degrees(load(content, frame=2).angle[0]) == approx(91)


@pytest.mark.parametrize("form", ["prefix", "two rows", "merged"])
def test_one_of_several_objects_is_chosen(load, form):
    names, *cells = rows("CellProfiler 4")
    owners = ["Image"] + ["Nuclei"] * 6 + ["My_Cells"] * 6
    names = ["ImageNumber", *names, *names]
    head = {
        "prefix": [[f"{o}_{n}".removeprefix("Image_") for o, n in zip(owners, names, strict=True)]],
        "two rows": [owners, names],
        "merged": [[o * (k in (0, 1, 7)) for k, o in enumerate(owners)], names],
    }[form]
    content = head + [[1, 5, 5, 9, 8, 0, 1, *row] for row in [*cells, [""] * 6]]
    assert "Nuclei, My_Cells. Choose one object with --object" in refusal(load, content)
    assert are_right(load(content, object="my_cells"))
    assert are_right(ellicell.load(pd.read_csv("t.csv"), object="my_cells").cells)
    assert "no object Dogs" in refusal(load, content, object="Dogs")


@pytest.mark.parametrize("tool", ["CellProfiler 4", "regionprops", "MATLAB", "Fiji"])
def test_a_single_prefix_needs_no_choice(load, tool):
    names, *cells = rows(tool)
    assert are_right(load([[f"Cells_{name}" for name in names], *cells]))


@pytest.mark.parametrize(
    ("convention", "place"),
    [
        ("unit=degrees,turn=anticlockwise", lambda y, turn: (y, turn)),
        ("unit=Radians,turn=clockwise", lambda y, turn: (y, -math.radians(turn))),
        ("unit=degrees,turn=clockwise,zero=y", lambda y, turn: (y, 90 - turn)),
        ("unit=degrees,turn=counterclockwise,y_axis=up", lambda y, turn: (-y, turn)),
    ],
)
def test_any_table_is_read_by_naming_its_columns(load, convention, place):
    content = [
        ["u", "long", "short", "v", "phi"],
        *([x, a, b, *place(y, t)] for x, y, a, b, t in CELLS),
    ]
    assert "--columns" in refusal(load, content)
    columns = "x=u,y=v,angle=phi,major=long,minor=short"
    assert "unit=degrees or unit=radians" in refusal(load, content, columns=columns)
    assert are_right(load(content, columns=f"{columns},{convention}"))
    assert "lacks the column w." in refusal(load, content, columns=f"{columns},{convention},x=w")


def test_axes_are_used_or_said_to_be_ignored(load):
    cells = [[x, -y, math.radians(turn), a, b] for x, y, a, b, turn in CELLS]
    assert are_right(load([["x,y,angle,major_axis_length,minor_axis_length"], *cells]))
    with pytest.warns(ellicell.EllicellWarning, match="length, width"):
        load([["x,y,angle,length,width"], *cells])
    assert are_right(load([["x,y,angle,length,width"], *cells], columns="major=length,minor=width"))
    with pytest.warns(ellicell.EllicellWarning, match="radius_1, radius_2.*a=NAME"):
        load([["x,y,angle,radius_1,radius_2"], *cells])


@pytest.mark.parametrize(
    ("added", "written"),
    [
        ("zero=y", lambda turn: turn - 90),
        ("turn=clockwise", lambda turn: -turn),
        ("zero=y,turn=clockwise", lambda turn: 90 - turn),
    ],
)
@pytest.mark.parametrize("down", [1, -1])
def test_the_advice_on_degrees_serves_any_convention(load, added, written, down):
    cells = ([x, down * y, a / 2, b / 2, written(turn)] for x, y, a, b, turn in CELLS)
    content = [["x,y,a,b,phi"], *cells]
    advice = refusal(load, content, columns="angle=phi")
    assert all(part in advice for part in added.split(","))
    choice = advised(advice.partition("instead")[2] if down == 1 else advice, "columns")
    assert are_right(load(content, columns=f"{choice},{added}"))


def test_the_advice_for_a_table_without_axes_works_as_printed(load):
    content = [["x,y,angle"], [0, 0, 30], [100, 50, 120]]
    advice = refusal(load, content).partition("instead")[2]
    cells = load(content, **{name: advised(advice, name) for name in ("columns", "scale")})
    assert [*cells.x, *cells.y, *np.degrees(cells.angle)] == approx([-1, 1, 0.5, -0.5, 30, 120])


def test_degrees_in_a_plain_table_get_advice_for_either_way_up(load):
    up = [["x,y,a,b,angle"], *([x, -y, a / 2, b / 2, turn] for x, y, a, b, turn in CELLS)]
    assert are_right(load(up, columns=advised(refusal(load, up), "columns")))
    down = [["x,y,a,b,angle"], *([x, y, a / 2, b / 2, turn] for x, y, a, b, turn in CELLS)]
    choice = advised(refusal(load, down).partition("instead")[2], "columns")
    assert are_right(load(down, columns=choice))


@pytest.mark.parametrize(
    ("header", "words"),
    [
        (" ,X,Y,Angle,Length", ["Fiji", "Major, Minor", "Set Measurements"]),
        (" ,Area,X,Y,Feret", ["Fiji", "Major, Minor, Angle", "Fit ellipse"]),
        (" ,Area,Major,Minor,Angle", ["Fiji", "X, Y", "Centroid"]),
        (" ,Area,Mean,Min,Max", ["Fiji", "X, Y, Major, Minor, Angle"]),
        ("ID,TRACK_ID,POSITION_X,POSITION_Y,FRAME", ["TrackMate", "ELLIPSE_MINOR", "no outlines"]),
        ("Image Plane,Object #,Frame #,X,Y,Absolute Angle", ["MetaMorph", "ellicell motion"]),
        ("y,x,mass,frame,particle", ["trackpy", "ellicell motion"]),
        ("X,Y,Frame", ["this ellicell table", "angle"]),
        ("ImageNumber,Location_Center_X,Location_Center_Y", ["MeasureObjectSizeShape"]),
        ("Area,Centroid_1,Centroid_2,Orientation", ["MATLAB", "MajorAxisLength, MinorAxis"]),
        ("label,centroid-0,centroid-1", ["regionprops_table", "axis_minor_length, orientation"]),
        ("Centroid_1,centroid-0,MajorAxisLength,MinorAxisLength,Orientation", ["MATLAB", "90°"]),
    ],
)
def test_a_refusal_names_the_tool_the_columns_and_the_setting(load, header, words):
    message = refusal(load, f"{header}\n{'1,' * header.count(',')}1\n")
    assert all(word in message for word in words), message


def test_bad_rows_are_counted_and_can_be_left_out(command, load):
    content = rows("regionprops") + [[9, 9, 0, 0, 0], [9, "nan", 2, 1, 0], [9, 9]]
    assert "3 bad rows of 7 (6, 7, 8)" in refusal(load, content)
    done = command("simulate", "--start", "t.csv", "--skip-bad-rows", "--steps", 0, "-o", "o.csv")
    assert "left out 3 bad rows" in done.stderr and are_right(pd.read_csv("o.csv"))
    assert not command("draw", "t.csv", "--skip-bad-rows", "-o", "a.png").returncode


@pytest.mark.parametrize("label", ["a.tif", "", None])
def test_fijis_summary_is_no_cells(load, label):
    cells = pd.DataFrame(CELLS, columns=rows("Fiji")[0])
    summary = cells.agg(["mean", "std", "min", "max"]).round(3)
    if label is not None:
        cells["Label"], summary["Label"] = label, ["Mean", "SD", "Min", "Max"]
    assert are_right(load(pd.concat([cells, summary]).to_csv(index=False)))


def test_units_under_or_beside_the_names_are_heeded(load):
    cells = [[x, -y, a / 2, b / 2, turn] for x, y, a, b, turn in CELLS]
    assert are_right(load([["x,y,a,b,angle"], [",,,,deg"], *cells]))
    assert are_right(load([["x,y,a,b,angle [°]"], *cells]))
    assert are_right(load([["X,Y,Major,Minor,Angle"], ["µm,µm,µm,µm,°"], *CELLS]))
    with pytest.warns(ellicell.EllicellWarning, match="--scale 0.02"):
        load([["x (µm),y (µm),a,b,angle (deg)"], *cells])


def test_a_workbook_needs_a_sheet_if_several_have_cells(command, monkeypatch):
    book = openpyxl.Workbook()
    book.active.append(["Summary", "Area", "Mean"])
    for name, content in ("Day 1", rows("Fiji")[:2]), ("Day 2", [["Title"], [], *rows("MATLAB")]):
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(row)
    book.save("t.xlsx")
    assert refused(command("measure", "t.xlsx"), "Day 1, Day 2", "--sheet")
    assert are_right(ellicell.load("t.xlsx", sheet="day 2").cells)
    with zipfile.ZipFile("t.xlsx", "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(10**6))
    monkeypatch.setattr(reading, "MAX_BYTES", 10**6)
    assert refused(command("measure", "t.xlsx"), "1 MB, the limit")
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert refused(command("measure", "t.xlsx"), "pip install openpyxl")

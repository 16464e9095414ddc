"""Tables of cells: each tool's convention, and files as people save them."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from skimage import draw, measure

import ellicell
from ellicell.lab import reading

CLEAN = "x,y,angle,a,b\n1.5,-2.25,0.5,2.0,0.5\n4.0,3.0,3.0,1.25,1.0\n"


@pytest.fixture
def load(here):
    def read(text, encoding="utf-8", **options):
        (here / "t.csv").write_bytes(text.encode(encoding))
        return ellicell.load("t.csv", **options).cells

    return read


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *(
            (f"Größe in µm\n\n{CLEAN}", name)
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850")
        ),
        (CLEAN.replace(",", "\t"), "utf-8-sig"),
        (CLEAN.replace(",", ";").replace(".", ","), "utf-8"),
        (CLEAN.replace(",", "\t").replace(".", ","), "utf-8"),
        (CLEAN.upper().replace(",", " , "), "utf-8"),
        (CLEAN.replace("\n", "\r"), "utf-8"),
        (CLEAN.replace("\n", "\r\n,,,,\r\n\r\n"), "utf-8"),
        (CLEAN.replace("\n", ',"a, note"\n').strip(), "utf-8"),
        (CLEAN.replace("-", "−"), "utf-8-sig"),
    ],
)
def test_a_table_as_people_save_it(load, text, encoding):
    assert load(text, encoding)[["x", "y", "angle", "a", "b"]].to_numpy().tolist() == [
        [1.5, -2.25, 0.5, 2, 0.5],
        [4, 3, 3, 1.25, 1],
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,y\n1,2\n", ["row 1", "column angle"]),
        ("x,y,angle,a\n1,2,0,1\n", ["row 1", "column b"]),
        ("x,y,angle,X\n1,2,0,1\n", ["column x", "twice"]),
        ("x,y,angle\n", ["no cells"]),
        ("", ["not a table"]),
        ("x,y,angle\n1,2,0\n\n1,,0\n", ["row 4", "column y", "empty"]),
        ("x,y,angle\n1,inf,0\n", ["row 2", "column y", "inf"]),
        ("x,y,angle\n1,2,0\n1,2,135\n", ["row 3", "column angle", "degrees"]),
        ("x,y,angle,a,b\n1,2,0,1,2\n", ["row 2", "column b", "exceeds a"]),
        ("x,y,angle,a,b\n1,2,0,1,0\n", ["row 2", "column b", "more than 0"]),
        ("x,y,angle\n1,5,2,5,0\n", ["row 2", "5 fields"]),
        ("x,y,angle\n1,2,0\nmean,2,0\n", ["row 3", "column x", "mean"]),
        ('x,y,angle\n"1,234",2,0\n', ["row 2", "column x", "thousands or a decimal"]),
        ("x;y;angle\n1.234;2,5;0.125\n", ["row 2", "column y", "one decimal mark"]),
        ("x,y,angle\nnan,nan,nan\n1,2,0\n", ["row 2", "1 bad row"]),
        ('x,y,angle\n"1,2,0\n3,4,0\n', ["row 2", "quotation"]),
        ("cell,x,y,angle\n1,0,0,0\n1,2,2,0\n", ["row 3", "column cell", "twice"]),
    ],
)
def test_a_wrong_table_names_the_place(load, text, words):
    with pytest.raises(ellicell.EllicellError) as error:
        load(text)
    assert all(word in str(error.value) for word in ["t.csv", *words]), error.value


def test_a_table_past_the_limit_is_refused(load, monkeypatch):
    monkeypatch.setattr(reading, "MAX_BYTES", 20)
    with pytest.raises(ellicell.EllicellError, match="limit"):
        load(CLEAN)


def test_three_columns_are_enough_for_a_start(here):
    (here / "t.csv").write_text("x,y,angle\n0,0,-1\n9,9,0\n")
    cells = ellicell.simulate("t.csv", steps=0, oblateness=0.75).cells
    assert cells.iloc[0].tolist() == approx([0, 0, 0, 0, 0, 0, math.pi - 1, 2, 0.5])


def test_trackmates_captions_offsets_and_scale(load, caplog):
    text = (
        "LABEL,POSITION_X,POSITION_Y,ELLIPSE_X0,ELLIPSE_Y0,ELLIPSE_MAJOR,ELLIPSE_MINOR,ELLIPSE_THETA,SNR\n"
        "Label,X,Y,x0,y0,Long axis,Short axis,Angle,SNR\n,(µm),(µm),,,,,(radians),\n"
        "ID1,99,102,1,-2,20,5,-0.5,Infinity\nID2,200,50,0,0,20,5,-0.5,1\n"
    )
    assert load(text)[["x", "y", "angle", "a", "b"]].to_numpy() == approx(
        np.array([[-5, -2.5, 0.5, 2, 0.5], [5, 2.5, 0.5, 2, 0.5]])
    )
    assert "multiplied by 0.1" in caplog.text
    assert list(load(text, scale=0.02).a) == approx([0.4, 0.4])


@pytest.mark.parametrize(
    "row",
    [
        '"1,234.5","2,000",0.5',
        "1.234,5;2.000;0,5",
        "1 234,5;2\u202f000;0,5",
        "1'234.5;2’000;0.5",
        "1,234.5\t2,000\t0.500",
    ],
)
def test_thousands_separators_that_can_mean_one_thing(load, row):
    header = next(mark for mark in ";\t," if mark in row).join(["x", "y", "angle"])
    assert load(f"{header}\n{row}\n")[["x", "y", "angle"]].to_numpy().tolist() == [
        [1234.5, 2000, 0.5]
    ]


def test_a_choice_may_be_in_any_case():
    run = ellicell.simulate("Supply", steps=0, reading="PRINTED", forces="After-Move")
    assert (run.parameters["contact"], run.parameters["forces"]) == ("own", "after_move")


def test_regionprops_of_drawn_ellipses(load):
    labels, angles, turn = (
        np.zeros((200, 800), int),
        [0.3, 1.2, 2.0, 2.9],
        np.linspace(0, 2 * np.pi, 200),
    )
    for k, angle in enumerate(angles):
        outline = ((60 + 5 * k) * np.cos(turn) + 20j * np.sin(turn)) * np.exp(1j * angle)
        labels[draw.polygon(100 - outline.imag, 100 + 200 * k + outline.real)] = k + 1
    names = "label", "centroid", "orientation", "axis_major_length", "axis_minor_length"
    cells = load(
        pd.DataFrame(measure.regionprops_table(labels, properties=names)).to_csv(), scale=1
    )
    assert list(cells.angle) == approx(angles, abs=0.01)
    assert [*cells.a, *cells.b, *cells.x] == approx(
        [60, 65, 70, 75, 20, 20, 20, 20, -300, -100, 100, 300], abs=0.3
    )

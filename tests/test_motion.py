"""`ellicell.motion` and its command, against sums on paper, plain loops and trackpy."""

import io
import math
import re

import numpy as np
import pandas as pd
import pytest
import trackpy
from PIL import Image
from pytest import approx

import ellicell
from dialects import DIALECTS, rows, text
from helpers import refused

pytestmark = pytest.mark.filterwarnings("error::ellicell.EllicellWarning")

# Track 7 goes right, right and up. Track 3 starts late, goes up by 2, skips a frame and rests.
PAPER = [(7, 0, 0, 0), (7, 1, 1, 0), (7, 2, 2, 0), (7, 3, 2, 1)]
PAPER += [(3, 1, 9, 0), (3, 2, 9, 2), (3, 4, 9, 5), (3, 5, 9, 5)]
MSD, PAIRS = [7 / 5, 15 / 3, 39 / 3, 25], [5, 3, 3, 1]


def film(content=PAPER, names="particle,frame,x,y"):
    return pd.DataFrame(content, columns=names.split(","))


def is_as_on_paper(found):
    assert list(found.lag) == [1, 2, 3, 4] and list(found.pairs) == PAIRS
    assert list(found.msd) == approx(MSD)
    assert list(found.direction_correlation) == approx([0.5, 0, np.nan, np.nan], nan_ok=True)
    return True


def walks(seed, tracks, frames, kept=1.0):
    """Shuffled random walks, whose msd is twice the lag."""
    rng = np.random.default_rng(seed)
    places = rng.normal(size=(2, tracks, frames)).cumsum(axis=2)
    columns = (*np.indices((tracks, frames)), *places, rng.uniform(0, np.pi, (tracks, frames)))
    names = "particle", "frame", "x", "y", "phi"
    table = pd.DataFrame({name: c.ravel() for name, c in zip(names, columns, strict=True)})
    return table.sample(frac=kept, random_state=seed)


def flight(**options):
    """Cells 0.5 a step along x and along y, whose long axes point along x."""
    cells = {"x": [0.0, 7], "y": [-7.0, 0], "angle": 0.0, "vx": [0.5, 0], "vy": [0, 0.5]}
    free = {"damping": 0, "attraction": 0, "repulsion": 0, "rotation": 0}
    return ellicell.simulate(pd.DataFrame(cells), **free, **options)


@pytest.mark.parametrize(
    ("names", "tool", "options"),
    [
        ("particle,frame,x,y", "trackpy", {}),
        ("TRACK_ID,FRAME,POSITION_X,POSITION_Y", "TrackMate", {}),
        ("Object #,Frame #,X,Y", "MetaMorph", {}),
        ("TrackObjects_Label_50,ImageNumber,Location_Center_X,Location_Center_Y", "CellProf", {}),
        ("N_TrackObjects_Label,ImageNumber,N_Location_Center_X,N_Location_Center_Y", "CellP", {}),
        ("particle,frame,centroid-1,centroid-0", "regionprops", {}),
        ("track_id,frame,x,y", "plain", {}),
        ("tracklet_id,t,x,y", "plain", {}),
        ("TrackID,Time,Position X,Position Y", "Imaris", {}),
        ("Track n°,Slice n°,X,Y", "Manual Tracking", {}),
        ("Track nÂ°,Slice nÂ°,X,Y", "Manual Tracking", {}),
        ("trackId,frame,Center_of_the_object_0,Center_of_the_object_1", "ilastik", {}),
        ("cell,k,x,y", "plain", {"columns": "frame=k"}),
        ("n,t,u,v", "plain", {"columns": {"id": "n", "frame": "t", "x": "u", "y": "v"}}),
    ],
)
def test_each_tools_tracks_give_the_sums_on_paper(here, caplog, names, tool, options):
    table = film(names=names).sample(frac=1, random_state=1)
    table.to_csv("t.csv", sep=";", decimal=",", float_format="%.1f")
    found = ellicell.motion(table, "t.csv", **options)
    assert all(is_as_on_paper(found[found.source == k]) for k in (0, 1))
    assert list(found.file.unique()) == ["", "t.csv"] and set(found.unit) == {"pixel"}
    assert found.minutes.isna().all() and found.axis_alignment.isna().all()
    assert re.search(f"2 tracks over 6 frames from an? {tool}", caplog.text)


def test_a_data_frames_other_columns_and_index_do_no_harm():
    table = film().assign(x=lambda t: t.x + 0.5, mass=0.25, site=["a b"] + ["a\xa0b"] * 7)
    table = table[["mass", "x", "site", "y", "particle", "frame"]]
    for form in table, table.set_index("frame"), table.set_index("frame", drop=False):
        assert is_as_on_paper(ellicell.motion(form)) and (form.mass == 0.25).all()


def test_the_sheet_with_the_tracks_is_found(here):
    with pd.ExcelWriter("t.xlsx") as book:
        film(names="a,b,c,d").to_excel(book, sheet_name="Notes")
        film().to_excel(book, sheet_name="Tracks")
    assert is_as_on_paper(ellicell.motion("t.xlsx"))


@pytest.mark.filterwarnings("ignore:::trackpy")
def test_msd_is_trackpys_for_each_track_with_gaps():
    table = walks(0, 4, 30, kept=0.8).sort_values("frame")
    theirs = trackpy.imsd(table, mpp=0.7, fps=1, max_lagtime=12)
    for particle, track in table.groupby("particle"):
        ours = ellicell.motion(track, pixel_size=0.7, max_lag=12)
        assert list(ours.msd) == approx(list(theirs[particle]))
        assert ours.msd_low.isna().all()  # one track has no interval


def test_every_column_is_that_of_plain_loops():
    table = walks(1, 6, 14, kept=0.7)
    at = {(r.particle, r.frame): (complex(r.x, r.y), r.phi) for r in table.itertuples()}
    moves = {(n, t): at[n, t + 1][0] - z for (n, t), (z, _) in at.items() if (n, t + 1) in at}
    columns = "angle=phi,unit=radians,turn=clockwise"
    found = ellicell.motion(table, columns=columns, max_lag=8)
    assert list(found.lag) == list(range(1, 9))
    for row in found.itertuples():
        later = {(n, t): (n, t + row.lag) for n, t in at if (n, t + row.lag) in at}
        pairs = [(at[later[k]][0] - at[k][0], at[k][1]) for k in later]
        turns = [np.angle(moves[later[k]] / moves[k]) for k in moves if later.get(k) in moves]
        assert row.pairs == len(pairs)
        assert row.msd == approx(np.mean([abs(z) ** 2 for z, _ in pairs]))
        assert row.direction_correlation == approx(np.mean(np.cos(turns)))
        along = [math.cos(2 * (np.angle(z) - phi)) for z, phi in pairs]
        assert row.axis_alignment == approx(np.mean(along))
    assert ellicell.motion(table[::-1], columns=columns, max_lag=8).equals(found)


@pytest.mark.parametrize("tracks", [200, 3000])
def test_the_interval_is_as_wide_as_whole_tracks_make_it(tracks):
    """Each track keeps its own speed, so its pairs say no more than one of them."""
    speeds = np.random.default_rng(2).uniform(0, 1, tracks)
    table = film([(n, t, t * v, 0) for n, v in enumerate(speeds) for t in range(4)])
    row, half = ellicell.motion(table).iloc[0], 1.96 * np.std(speeds**2) / math.sqrt(tracks)
    assert (row.msd - row.msd_low, row.msd_high - row.msd) == approx((half, half), rel=0.15)


def test_the_direction_correlation_has_an_interval_from_whole_tracks():
    """Half of 400 tracks go straight and half go to and fro, so its standard error is 1 / 20."""
    table = film([(n, t, t if n % 2 else t % 2, 50 * n) for n in range(400) for t in range(4)])
    row = ellicell.motion(table).iloc[0]
    limits = row.direction_correlation_low, row.direction_correlation_high
    assert row.direction_correlation == 0 and limits == approx((-0.098, 0.098), rel=0.15)


@pytest.mark.parametrize("tool", [tool for tool in DIALECTS if tool != "ellicell"])
@pytest.mark.parametrize(("turn", "alignment"), [(30, 1), (120, -1), (150, -0.5)])
def test_alignment_follows_each_tools_angles(here, tool, turn, alignment):
    """A cell goes up the screen at 30°. Its third shape is lost, and its fourth is a circle."""
    shapes = (80, 20, turn), (80, 20, turn), (np.nan,) * 3, (20, 20, 77), (80, 20, turn)
    cells = [(t * math.sqrt(3), -t, *shape) for t, shape in enumerate(shapes)]
    header, *body = rows(tool, cells)
    content = [header + ["track_id", "frame"], *(row + [1, t] for t, row in enumerate(body))]
    (here / "t.csv").write_text(text(content))
    found = ellicell.motion("t.csv")
    assert list(found.axis_alignment) == approx([alignment] * 4)
    assert list(found.pairs) == [4, 3, 2, 1]


def test_an_angle_of_unknown_convention_is_not_guessed():
    assert ellicell.motion(film().assign(angle=30)).axis_alignment.isna().all()
    with pytest.raises(ellicell.EllicellError, match="unit=degrees or unit=radians"):
        ellicell.motion(film().assign(angle=30), columns="angle=angle")


def test_spots_without_a_track_are_left_out_and_ids_may_be_names(caplog):
    named = [(f"Track_{n}", *rest) for n, *rest in PAPER]
    strays = [(name, t, 50 * t, 0) for name in ("None", None, -1, "ø") for t in (0, 1)]
    assert is_as_on_paper(ellicell.motion(film(strays + named)))
    assert "left out: 8" in caplog.text


def test_a_track_never_runs_on_into_another_film():
    wells = [film().assign(Well="A1"), film().assign(Well="B1", frame=lambda t: t.frame + 6)]
    wells[1]["x"] += 100  # other cells under the same ids
    with pytest.warns(ellicell.EllicellWarning, match="another Well"):
        found = ellicell.motion(pd.concat(wells))
    assert list(found.msd) == approx(MSD) and list(found.pairs) == [2 * n for n in PAIRS]


def test_a_column_that_changes_within_a_film_does_not_cut_it():
    drugged = film().assign(condition=lambda t: np.where(t.frame < 2, "before", "drug"))
    assert is_as_on_paper(ellicell.motion(drugged))


def test_imaris_films_are_told_apart_by_their_images_and_timed_by_births():
    one = film(names="TrackID,Birth [s],Position X,Position Y").assign(Unit="um")
    one["Birth [s]"] *= 600
    both = pd.concat([one.assign(**{"Original Image Name": name}) for name in ("left", "right")])
    with pytest.warns(ellicell.EllicellWarning, match="another Original Image Name"):
        found = ellicell.motion(both.reset_index(drop=True))
    assert list(found.msd) == approx(MSD) and list(found.minutes) == [10, 20, 30, 40]


def test_ilastiks_full_centres_are_taken():
    table = film(names="trackId,frame,Object_Center_0,Object_Center_1")
    table[["Center_of_the_object_0", "Center_of_the_object_1"]] = table.iloc[:, 2:] // 2
    assert is_as_on_paper(ellicell.motion(table))


@pytest.mark.parametrize("every", [1, 20])
def test_a_periodic_run_is_not_followed_in_a_table(here, every):
    run = ellicell.simulate(
        cells=30, half_width=6, boundary="periodic", box=7, steps=100, every=every
    )
    run.save("run.csv")
    with pytest.warns(ellicell.EllicellWarning, match="msd .* is left empty: .* periodic box"):
        assert ellicell.measure("run.csv", measures=["msd"]).msd.isna().all()
    for source in "run.csv", ellicell.load("run.csv"):
        with pytest.raises(ellicell.EllicellError, match="round a periodic box.*npz"):
            ellicell.motion(source)


def test_motion_in_depth_is_said_to_be_left_out():
    with pytest.warns(ellicell.EllicellWarning, match="z varies"):
        assert is_as_on_paper(ellicell.motion(film().assign(z=range(8))))


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        (
            film(PAPER + [(7, 3, 5, 5)]),
            {},
            "rows 5 and 10: particle 7 occurs twice in frame 3.*div",
        ),
        (film(PAPER + [(7, 4.5, 5, 5)]), {}, "row 10, column frame.*whole number"),
        (film(PAPER + [(7, 4, None, 5)]), {}, "row 10, column x.*skip-bad-rows"),
        (film().drop(columns="particle"), {}, "no column for id.*id=NAME"),
        (film(), {"columns": "id=nr"}, r"no column for id \(nr\)"),
        (film(names="a,b,c,d"), {}, "not a table of tracks"),
        (film().assign(particle=None), {}, "has no tracks"),
        (film().assign(particle=range(8)), {}, "no cell in two frames"),
        (film([(1, 0, 0, 0), (1, 200, 0, 0), (1, 333, 0, 0)]), {}, "larger --max-lag"),
        (film(PAPER + [(7, 10**9, 0, 0)]), {"max_lag": 10**9}, "more than 10,000 lags"),
        (film(PAPER * 2), {"skip_bad_rows": True}, "most ids do from their first frame"),
        (film().assign(Frame=9), {}, "frame occurs twice, with different values"),
        (film().assign(Unit=["um"] * 7 + ["mm"]), {}, "in mm and um"),
        (film(names="id,frame,x (µm),y (px)"), {}, "in px and µm"),
        (film([(1, t**2.5, t, 0) for t in range(5)], "id,t (s),x,y"), {}, "evenly spaced"),
        (film(), {"frame_interval": 0}, "frame_interval is 0"),
    ],
)
def test_what_has_no_clear_tracks_is_refused(table, options, words):
    with pytest.raises(ellicell.EllicellError, match=words):
        ellicell.motion(table, **options)


def test_a_run_is_the_same_in_every_form_and_in_micrometres(here):
    run = flight(steps=14, every=4)  # step 14 is out of step
    run.save("r.npz")
    run.save("r.csv")
    other = film(names="n,t,u,v")
    options = {"pixel_size": 2, "frame_interval": 3, "columns": "id=n,frame=t,x=u,y=v"}
    found = ellicell.motion(run, "r.npz", "r.csv", run.trajectory, other, **options)
    names = ["lag", "minutes", "msd", "pairs", "direction_correlation", "axis_alignment"]
    right = [[4, 40, 100**2, 6, 1, 0], [8, 80, 200**2, 4, 1, 0], [12, 120, 300**2, 2, np.nan, 0]]
    assert found[names][:12].to_numpy() == approx(np.array(right * 4), nan_ok=True)
    assert list(found.msd[12:] / 4) == approx(MSD) and list(found.minutes[12:]) == [3, 6, 9, 12]
    assert set(found.unit) == {"um"}
    with pytest.warns(ellicell.EllicellWarning, match="frame-interval.*no effect"):
        row = ellicell.motion(run, frame_interval=1).iloc[0]
    assert (row.unit, row.msd, row.minutes) == ("model", 4, 40)
    with pytest.raises(ellicell.EllicellError, match="no cell in two steps.*--every"):
        ellicell.motion(flight(steps=3))


@pytest.mark.parametrize("pixel_size", [None, 5])
def test_a_table_that_states_its_unit_is_not_scaled_by_pixels(here, pixel_size):
    head = [["TRACK_ID,FRAME,POSITION_X,POSITION_Y"], ["Track ID,Frame,X,Y"], [",,(mm),(mm)"]]
    (here / "t.csv").write_text(text(head + PAPER))
    found = ellicell.motion("t.csv", pixel_size=pixel_size)
    assert set(found.unit) == {"um"} and list(found.msd / 1e6) == approx(MSD)


def test_a_periodic_run_is_unwrapped_or_refused(caplog):
    run = flight(boundary="periodic", box=10, steps=480, every=4)
    found = ellicell.motion(run)
    assert list(found.lag) == list(range(4, 401, 4)) and "has lags beyond 400" in caplog.text
    assert list(found.msd) == approx(list((found.lag / 2) ** 2))
    with pytest.raises(ellicell.EllicellError, match="round a periodic box"):
        ellicell.motion(run.trajectory, max_lag=4)
    with pytest.raises(ellicell.EllicellError, match="steps 0 and 30 are too far apart"):
        ellicell.motion(flight(boundary="periodic", box=10, steps=60, every=30))


def test_the_command_prints_and_draws_all_that_it_can_read(command):
    film().to_csv("t.csv")
    flight(steps=8, every=2).save("r.npz")
    units = "--pixel-size", 1, "--frame-interval", 10
    done = command("motion", "t.csv", "absent.csv", "r.npz", *units, "--plot", "m.png")
    printed = pd.read_csv(io.StringIO(done.stdout))
    assert refused(done, "absent.csv") and is_as_on_paper(printed[printed.file == "t.csv"])
    assert list(printed.msd[printed.file == "r.npz"]) == [50**2, 100**2, 150**2, 200**2]
    colours = {colour for _, colour in Image.open("m.png").convert("RGB").getcolors(10**6)}
    assert {(0x00, 0x72, 0xB2), (0xD5, 0x5E, 0x00)} <= colours
    for flags in units[:2], units[2:]:
        done = command("motion", "t.csv", "r.npz", *flags, "--plot", "m.png")
        assert refused(done, "different units")

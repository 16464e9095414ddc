"""Masks in the forms that a lab saves them, and which of their pixels are vessel."""

import io
import re
import shlex
import struct
import zlib

import imagecodecs
import numpy as np
import pandas as pd
import pytest
import tifffile
from PIL import Image
from scipy import ndimage

import ellicell
import shapes
from ellicell.formats.options import MaskOptions
from ellicell.lab import images
from ellicell.lab.masks import mask_size, read_mask
from helpers import python, refused

LADDER = shapes.ladder()
SPARSE, DENSE = shapes.lattice(), shapes.lattice(27, 0, 256)
ROW, COLUMN = np.indices(SPARSE.shape)
LEFT, TILES = COLUMN < 100, 1 + ROW // 20 * 13 + COLUMN // 20
BLACK, WHITE, RED, GREEN, BLUE = (0, 0, 0), (255, 255, 255), (255, 0, 0), (0, 160, 0), (0, 0, 255)

pytestmark = pytest.mark.filterwarnings("error::ellicell.EllicellWarning")


def save(name, values, **how):
    if name.endswith(".npy"):
        np.save(name, values)
    elif isinstance(values, np.ndarray) and name.endswith(".tif"):
        tifffile.imwrite(name, values, **how)
    else:
        (Image.fromarray(values) if isinstance(values, np.ndarray) else values).save(name, **how)
    return name


def vessel(source, **options):
    return read_mask(source, MaskOptions(**options))[0].mask


def grey(mask):
    return mask.astype(np.uint8) * 255


def painted(mask, ground, left, right=None):
    colours = np.where(LEFT[..., None], left, right or left)
    return np.where(mask[..., None], colours, ground).astype(np.uint8)


def indexed(values, *palette):
    image = Image.fromarray(values.astype(np.uint8))
    image.putpalette([sample for colour in palette for sample in colour])
    return image


def written(name, data):
    with open(name, "wb") as file:
        file.write(data)
    return name


def table(done):
    return pd.read_csv(io.StringIO(done.stdout))


FORMS = {
    **{
        f"1 bit {end}": lambda m, end=end: save(f"a.{end}", Image.fromarray(m))
        for end in ("png", "bmp", "tif", "gif", "pbm")
    },
    **{
        f"grey {end}": lambda m, end=end: save(f"a.{end}", grey(m)) for end in ("gif", "pgm", "npy")
    },
    **{
        f"{kind} {end}": lambda m, kind=kind, end=end: save(f"a.{end}", m.astype(kind))
        for kind in ("?", "i1", "u2", "u4", "i8", "u8", "f2", "f8", ">i4", ">f4")
        for end in ("tif", "npy")
    },
    **{
        how: lambda m, how=how: save("a.tif", Image.fromarray(m), compression=how)
        for how in ("tiff_lzw", "group3", "group4", "tiff_ccitt", "packbits")
    },
    "big-endian 64": lambda m: save("a.tif", m.astype("i8"), byteorder=">", bigtiff=True),
    "tiles": lambda m: save("a.tif", grey(m), tile=(64, 64), compression="lzw"),
    "white is zero": lambda m: save("a.tif", grey(m), photometric="miniswhite"),
    "white is zero 16": lambda m: save("a.tif", m * np.uint16(65535), photometric="miniswhite"),
    "16 bits": lambda m: save("a.png", m * np.uint16(65535)),
    "two values": lambda m: save("a.png", np.where(m, 200, 30).astype("u1")),
    "ones on NaN": lambda m: save("a.tif", np.where(m, 1, np.nan).astype("f4")),
    "labels on NaN": lambda m: save("a.tif", np.where(m, TILES, np.nan)),
    "labels 1, 2": lambda m: save("a.png", (m * (1 + LEFT)).astype("u1")),
    "labels 128, 255": lambda m: save("a.png", (m * np.where(LEFT, 128, 255)).astype("u1")),
    "labels 3, 1000": lambda m: save("a.png", (m * np.where(LEFT, 3, 1000)).astype("u2")),
    "wall, lumen": lambda m: save("a.png", m.astype("u1") + ndimage.binary_erosion(m)),
    "instances": lambda m: save("a.tif", (m * TILES).astype("u2")),
    "small instances": lambda m: save("a.npy", m * (1 + ROW // 6 * 50 + COLUMN // 6)),
    "red": lambda m: save("a.bmp", painted(m, BLACK, RED)),
    "red, blue": lambda m: save("a.ppm", painted(m, BLACK, RED, BLUE)),
    "red, dim blue": lambda m: save("a.png", painted(m, BLACK, RED, (0, 0, 60))),
    "green on white": lambda m: save("a.png", painted(m, WHITE, GREEN)),
    "yellow, blue on white": lambda m: save("a.gif", painted(m, WHITE, (255, 255, 0), BLUE)),
    "two colours": lambda m: save("a.png", painted(m, (60, 0, 80), (250, 230, 30))),
    "rgb 16": lambda m: save("a.tif", painted(m, BLACK, WHITE).astype("u2"), compression="lzw"),
    "pgm as text": lambda m: written(
        "a.pgm", b"P2 256 256 2\n" + " ".join(map(str, (m * (1 + LEFT)).flat)).encode()
    ),
    "rgb floats": lambda m: painted(m, WHITE, GREEN) / 255,
    "cmyk": lambda m: save("a.tif", Image.fromarray(grey(m)).convert("CMYK")),
    "white first": lambda m: save("a.png", indexed(~m, WHITE, BLACK)),
    "white first tif": lambda m: save("a.tif", indexed(~m, WHITE, BLACK)),
    "tinted labels": lambda m: save("a.png", indexed(m * (1 + LEFT), (68, 1, 84), GREEN, RED)),
    "a black label": lambda m: save("a.png", indexed(m * (1 + LEFT), BLACK, BLACK, RED)),
    "inverting table": lambda m: save(
        "a.png", indexed(grey(m), *((k, k, k) for k in range(255, -1, -1)))
    ),
    "clear palette": lambda m: save("a.png", indexed(m, WHITE, BLACK), transparency=0),
    "opaque": lambda m: save("a.png", painted(m, (*BLACK, 255), (*WHITE, 255))),
    "opaque tif": lambda m: save("a.tif", painted(m, (*BLACK, 255), (*WHITE, 255))),
    "white on clear": lambda m: save("a.png", painted(m, (*WHITE, 0), (*WHITE, 255))),
    "black on clear": lambda m: save("a.tif", painted(m, (*BLACK, 0), (*BLACK, 255))),
    "two on clear": lambda m: save("a.png", painted(m, (*WHITE, 0), (*RED, 255), (*BLUE, 255))),
    "array": lambda m: m,
    "array of one plane": lambda m: m[None, :, :, None],
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_pixels(here, form):
    for mask in SPARSE, DENSE:
        assert (vessel(FORMS[form](mask)) == mask).all()


def test_colours_that_pillow_would_cut_to_8_bits_are_refused(here):
    dim = painted(SPARSE, BLACK, (0, 9, 0))
    written("a.png", imagecodecs.png_encode(dim.astype("u2")))
    written("a.ppm", b"P6 256 256 65535\n" + dim.astype(">u2").tobytes())
    for name in "a.png", "a.ppm":
        with pytest.raises(ellicell.EllicellError, match="colours of 16 bits. Save it as TIFF"):
            vessel(name)


def test_the_note_says_what_was_taken(here):
    for form, words in {
        "labels 1, 2": "values 1, 2 for vessel",
        "green on white": "colour #00a000 for vessel",
        "white is zero": "value 255 for vessel, shown dark",
    }.items():
        assert words in read_mask(FORMS[form](SPARSE), MaskOptions())[1]


@pytest.mark.parametrize(
    "values",
    [
        np.where(np.hypot(ROW - 128, COLUMN - 128) < 150, SPARSE, 255).astype("u1"),
        np.where(np.hypot(ROW - 128, COLUMN - 128) < 150, SPARSE, -1),
        np.where(np.hypot(ROW - 128, COLUMN - 128) < 150, SPARSE * TILES, 65535),
        1 + SPARSE * (1 + LEFT),
        np.where(SPARSE, 1 + TILES, 1),
        painted(SPARSE, (30, 30, 30), RED, BLUE),
    ],
)
def test_an_unclear_mask_gets_advice_that_works(command, values):
    done = command("measure", save("a.npy", values))
    assert refused(done, "say which are vessel")
    advice = shlex.split(re.search(r"--vessel \S+", done.stderr)[0])
    assert table(command("measure", "a.npy", *advice)).area_fraction[0] == pytest.approx(
        SPARSE.mean()
    )


def test_white_and_a_colour_are_vessel_only_if_black_is_plainly_the_ground():
    assert (vessel(painted(SPARSE, BLACK, WHITE, BLUE)) == SPARSE).all()
    with pytest.raises(ellicell.EllicellError, match="--vessel '#0000ff,#ffffff'"):
        vessel(painted(DENSE, BLACK, WHITE, BLUE))


def test_vessel_names_values_ranges_and_colours(here):
    assert (
        vessel(SPARSE * TILES, vessel="1-26,40") == SPARSE & np.isin(TILES, [*range(27), 40])
    ).all()
    assert (vessel(FORMS["red, blue"](SPARSE), vessel="RED") == SPARSE & LEFT).all()
    assert (vessel(FORMS["tinted labels"](SPARSE), vessel=2) == SPARSE & LEFT).all()
    pgm = written("a.pgm", b"P5 256 256 255\n" + (SPARSE * (1 + LEFT)).astype("u1").tobytes())
    assert (vessel(pgm, vessel=[2]) == SPARSE & LEFT).all()
    with pytest.raises(ellicell.EllicellError, match="has 0, 1, 2: none of them is 7"):
        vessel(pgm, vessel=7)
    with pytest.raises(ellicell.EllicellError, match="left out"):
        ellicell.measure(pgm, vessel=1, invert=True)


@pytest.mark.parametrize(
    "form", ["white is zero", "inverting table", "green on white", "black on clear"]
)
def test_invert_takes_what_is_shown_dark(here, form):
    assert (vessel(FORMS[form](SPARSE), invert=True) == SPARSE).all()
    assert (vessel(np.where(SPARSE, 128 * LEFT, 255), invert=True) == SPARSE).all()
    assert (vessel(painted(SPARSE, RED, BLACK), invert=True) == SPARSE).all()


def test_an_inverted_mask_gets_a_warning(command):
    Image.fromarray(~LADDER).save("a.png")
    assert "looks inverted" in command("measure", "a.png").stderr
    done = command("measure", "a.png", "--invert")
    assert not done.stderr and table(done).junctions[0] == 8
    save("b.tif", grey(~LADDER), photometric="miniswhite")
    assert "--vessel 0" in command("measure", "b.tif").stderr


def test_white_on_colour_is_known_by_its_shape():
    with pytest.warns(ellicell.EllicellWarning, match="white vessels on colour"):
        assert (vessel(painted(SPARSE, BLUE, WHITE)) == SPARSE).all()


THICK = shapes.tubes(17, shapes.diameter(200, 20), shapes.diameter(200, 100))
SOFT = {
    "blurred": lambda: ndimage.gaussian_filter(grey(THICK), 0.8),
    "grey rim": lambda: np.maximum(grey(THICK), 100 * ndimage.binary_dilation(THICK, iterations=2)),
    "stray pixels": lambda: np.maximum(grey(THICK), (ROW % 9 + COLUMN % 9 == 0) * 3),
    "probabilities": lambda: ndimage.gaussian_filter(THICK.astype(float), 0.8),
    "jpeg": lambda: save("a.jpg", grey(THICK)),
    "jpeg tif": lambda: save("a.tif", Image.fromarray(grey(THICK)), compression="jpeg"),
    "rgb jpeg tif": lambda: save("a.tif", painted(THICK, BLACK, WHITE), compression="jpeg"),
    "jpeg as png": lambda: save("a.png", Image.open(save("a.jpg", grey(THICK), quality=95))),
    "red jpeg": lambda: save("a.jpg", painted(THICK, BLACK, RED)),
    "red, blue jpeg": lambda: save("a.jpg", painted(THICK, BLACK, RED, BLUE)),
    "green on white jpeg": lambda: save("a.jpg", painted(THICK, WHITE, GREEN)),
    "red, blue blurred": lambda: ndimage.gaussian_filter(
        painted(THICK, BLACK, RED, BLUE), (0.6, 0.6, 0)
    ),
}


@pytest.mark.parametrize("form", SOFT)
def test_soft_edges_are_cut_halfway(here, form):
    with pytest.warns(ellicell.EllicellWarning, match="between its two colours"):
        assert (vessel(SOFT[form]()) != THICK).sum() < 0.03 * THICK.sum()


def test_what_is_no_mask_is_refused(command, here):
    noise = np.random.default_rng(0).integers(0, 90, SPARSE.shape)
    smooth = ndimage.gaussian_filter(DENSE * 60.0, 14)
    for photo in 150 * SPARSE + noise, SPARSE * (60 + 2 * noise), (smooth - 30).clip(0):
        assert refused(command("measure", save("photo.png", photo.astype("u1"))), "segmenting")
    (here / "cut.png").write_bytes((here / "photo.png").read_bytes()[:999])
    assert refused(command("measure", "cut.png"), "cut.png is damaged")
    assert refused(command("draw", "photo.png", "-o", "a.png"), "photo.png is not a table")
    assert refused(command("measure", save("seg.npy", {"masks": SPARSE})), "Python objects")
    assert refused(command("measure", save("line.npy", SPARSE[0])), "rows and columns")


def test_the_limit_is_applied_to_the_header(command, monkeypatch):
    header = b"IHDR" + struct.pack(">IIBBBBB", 9000, 9000, 8, 0, 0, 0, 0)
    png = b"\x89PNG\r\n\x1a\n\0\0\0\r" + header + struct.pack(">I", zlib.crc32(header))
    written("huge.png", png + b"\0\0\0\0IDAT")
    written("huge.pgm", b"P5 90000 90000 255\n")
    for name in "huge.png", "huge.pgm":
        assert refused(command("measure", name), name, "67,108,864")
    names = [save(f"a.{end}", grey(LADDER[:, :150])) for end in ("gif", "npy", "tif")]
    assert {mask_size(name, MaskOptions()) for name in names} == {(150, 200)}
    monkeypatch.setattr(images, "MAX_PIXELS", 150 * 200 - 1)
    for name in names:
        with pytest.raises(ellicell.EllicellError, match="limit"):
            mask_size(name, MaskOptions())


@pytest.mark.parametrize(
    ("name", "count", "axis", "how"),
    [
        ("a.tif", 2, 0, {"imagej": True}),
        ("a.tif", 3, 0, {"photometric": "rgb"}),
        ("a.tif", 4, 0, {"photometric": "rgb"}),
        ("a.tif", 2, 2, {"photometric": "minisblack", "planarconfig": "contig"}),
        ("a.npy", 5, 0, {}),
        ("a.gif", 2, 0, {}),
    ],
)
def test_pages_and_planes_need_a_frame(here, name, count, axis, how):
    planes = [grey(np.roll(SPARSE, 9 * k, 1)) for k in range(count)]
    if name == "a.gif":
        save(name, planes[0], save_all=True, append_images=[Image.fromarray(planes[1])])
    else:
        save(name, np.stack(planes, axis), **how)
    with pytest.raises(ellicell.EllicellError, match=f"{count} frames.*--frame"):
        vessel(name)
    assert (vessel(name, frame=count - 1) == planes[-1].astype(bool)).all()


@pytest.mark.parametrize(
    ("name", "how"),
    [
        ("a.tif", {"imagej": True, "resolution": (2, 2), "metadata": {"unit": "micron"}}),
        ("a.tif", {"resolution": (20000, 20000), "resolutionunit": "CENTIMETER"}),
        ("a.ome.tif", {"metadata": {"PhysicalSizeX": 0.5, "PhysicalSizeY": 0.5}}),
        ("a.png", {"dpi": (50800, 50800)}),
    ],
)
def test_a_pixel_size_in_the_file_is_told(command, name, how):
    assert "--pixel-size 0.5 " in command("measure", save(name, grey(LADDER), **how)).stderr
    assert not command("measure", name, "--pixel-size", 0.5).stderr
    assert "0.5 µm, but 2 was used" in command("measure", name, "--pixel-size", 2).stderr


def test_unequal_sides_get_a_warning_and_a_printers_resolution_none(command):
    save("a.tif", grey(LADDER), imagej=True, resolution=(2, 0.5), metadata={"unit": "um"})
    assert "0.5 × 2 µm" in command("measure", "a.tif").stderr
    assert not command("measure", save("a.png", grey(LADDER), dpi=(300, 300))).stderr


@pytest.mark.parametrize(
    "how",
    [
        {"imagej": True, "resolution": (72, 72), "metadata": {"unit": "inch"}},
        {"resolution": (72, 72), "resolutionunit": "INCH"},
        {"resolution": (28.35, 28.35), "resolutionunit": "CENTIMETER"},
    ],
)
def test_a_screens_resolution_is_no_pixel_size(command, how):
    assert not command("measure", save("a.tif", grey(LADDER), **how)).stderr


@pytest.mark.parametrize("green", [(0, 255, 0), (0, 128, 0)])
def test_green_is_the_pure_colour_or_the_webs(green):
    assert (vessel(painted(SPARSE, BLACK, green, RED), vessel="green") == SPARSE & LEFT).all()


WITHOUT_CODECS = """
import sys
sys.modules["imagecodecs"] = None
import numpy as np
from ellicell import EllicellError
from ellicell.lab.images import opened
for name in sys.argv[1:]:
    try:
        with opened(name, name, None) as picture:
            np.save(name, picture.read())
    except EllicellError as error:
        print(error)
"""


def test_ordinary_tiffs_open_without_the_extra_and_others_name_it(here):
    labels = (SPARSE * TILES).astype("u1")
    lzw = {"compression": "lzw"}
    ordinary = [
        *(save(f"{how}.tif", labels, compression=how) for how in (None, "zlib", "packbits", "lzw")),
        *(save(f"{kind}.tif", labels.astype(kind) * 99, **lzw) for kind in ("u2", "f4")),
        save("big.tif", labels * np.uint16(99), byteorder=">", predictor=True, **lzw),
        save("white.tif", labels, photometric="miniswhite", tile=(64, 64), **lzw),
        save("rgb.tif", painted(SPARSE, BLACK, RED, BLUE), **lzw),
        save("palette.tif", indexed(labels, *[RED, BLUE] * 128), compression="tiff_lzw"),
        save("fax.tif", Image.fromarray(SPARSE), compression="group4"),
        save("bits.tif", SPARSE, photometric="miniswhite", **lzw),
    ]
    rare = [save("rare.tif", labels.astype("i8"), **lzw)]
    done = python("-c", WITHOUT_CODECS, *ordinary, *rare)
    assert [line.split()[0] for line in done.stdout.splitlines()] == rare, done.stderr
    assert done.stdout.count("the extra 'tiff'") == len(rare)
    for name in ordinary:
        assert np.array_equal(np.load(f"{name}.npy"), tifffile.imread(name)), name


def test_a_pixel_size_scales_lengths_and_areas():
    plain, scaled = (ellicell.measure(LADDER, pixel_size=size).iloc[0] for size in (None, 2.5))
    assert (plain.unit, plain.junctions, plain.area_fraction) == ("pixel", 8, LADDER.mean())
    assert scaled.skeleton_length == 2.5 * plain.skeleton_length
    assert scaled.mean_mesh_area == 6.25 * 35 * 55
    boxed = ellicell.measure(LADDER, pixel_size=2, box_sides=[14, 28, 56, 112])
    assert scaled.dimension == plain.dimension == boxed.dimension[0]


def test_the_networks_settings_are_in_the_unit_of_the_results(command):
    littered = shapes.tubes(5, (-100, -2), (6, 100)) | (ROW < 100) & (ROW % 20 < 2) & (
        COLUMN % 22 < 4
    )
    flags = "measure", save("a.png", littered), "--pixel-size", 2
    assert table(command(*flags, "--smallest-piece", 32)).tips[0] > 50
    assert table(command(*flags, "--smallest-piece", 33)).tips[0] == 4
    assert table(command(*flags, "--smallest-piece", 33, "--closing", 8)).tips[0] == 2
    assert refused(command(*flags, "--closing", "1e9"), "closing", "0 to 512")


def test_a_run_and_its_picture_can_be_measured_alike():
    from ellicell.measures.raster import rasterise

    run = ellicell.simulate(cells=60, half_width=10, steps=200)
    picture = np.pad(rasterise(run._trajectory.frames[-1], 0.25).mask, 30)
    alike = {"closing": 50, "spur": 300, "smallest_mesh": 9000, "lacunarity_box": 400}
    rows = ellicell.measure(run, picture, pixel_size=12.5, box_sides=[50, 100, 200], **alike)
    names = ["dimension", "junctions", "tips", "meshes", "skeleton_length"]
    assert list(rows[names].iloc[0]) == pytest.approx(list(rows[names].iloc[1]))


def test_an_overlay_shows_the_junctions_and_a_name_stays_plain_text(command):
    name = "=$\\frac$,1.png"
    Image.fromarray(LADDER).save(name)
    assert list(table(command("measure", name, "--overlay", "o.png")).file) == [f"./{name}"]
    marks = (np.asarray(Image.open("o.png").convert("RGB")) == (0xD5, 0x5E, 0)).all(axis=2)
    assert ndimage.label(marks)[1] == 8 + 1  # and one in the key
    assert refused(command("measure", name, "--overlay", name), "also an input")

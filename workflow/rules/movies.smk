# The runs in motion.

from importlib.util import find_spec

FRAMES = CONFIG.movie_frames
MOVIES = {
    "fig02_ten_cells": snapshots(
        FRAMES, **paper.ten, rotation=CONFIG.ten_cells.rotation, oblateness=paper.shapes
    ),
    "fig04_random": snapshots(FRAMES, start="random", oblateness=paper.shapes),
    "fig05_supply": snapshots(FRAMES, start="supply", oblateness=paper.shapes),
    "network": snapshots(min(60, FRAMES), start=STARTS),  # the README's, which must be small
}


rule movies:
    """Figures 2, 4 and 5 in motion."""
    input:
        expand(
            "figures/movies/{movie}.{format}",
            movie=[name for name in MOVIES if name != "network"],
            format=["gif", "mp4"] if IN_CONDA or find_spec("imageio_ffmpeg") else "gif",
        ),
    localrule: True


rule make_movie:
    """Two runs side by side."""
    input:
        stamp("make_movie"),
        runs=lambda w: MOVIES[w.movie],
    output:
        movie="figures/movies/{movie}.{format}",
        record=record_of("figures/movies/{movie}.{format}"),
    log:
        "results/logs/make_movie/{movie}.{format}.log",
    wildcard_constraints:
        movie="|".join(MOVIES),
        format="gif|mp4",
    localrule: True
    conda:
        ENV
    params:
        **script("make_movie.py", lambda w: dict(pixels=360 if w.movie == "network" else 560)),
    shell:
        RUN

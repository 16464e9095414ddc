"""The default run against LAMMPS, whose Gay-Berne force law is another model altogether."""

import shutil
import subprocess
import tempfile
from functools import partial

from timing import STEPS, Rows, fastest, run, setup_of

from ellicell.model.setup import semi_axes

# 500 ellipses of our shape, on a lattice as large as our random start, and free of overlap.
# In lj units the lattice takes a density, and 1/7.2 leaves its vectors as they are.
SCRIPT = """
units lj
dimension 2
atom_style ellipsoid
lattice custom $(1/7.2) a1 6 0 0 a2 0 1.2 0 a3 0 0 1 basis 0.5 0.5 0
region box block 0 60 0 60 -0.5 0.5 units box
create_box 1 box
create_atoms 1 box
set type 1 shape {length} {width} {width}
set type 1 mass 1
velocity all create 0.5 1
pair_style gayberne 1 1 2 {cutoff}
pair_coeff 1 1 1 {width} 1 1 1 1 1 1
fix 1 all nve/asphere
fix 2 all enforce2d
timestep 0.002
run {steps}
"""


def against_lammps() -> Rows:
    what = "Default run, against LAMMPS (a yardstick only)"
    if not (program := shutil.which("lmp")):
        yield what, "skipped", "no `lmp` on the PATH"
        return
    a, b = semi_axes(0.8)
    script = SCRIPT.format(length=2 * a, width=2 * b, cutoff=3 * a, steps=STEPS)

    def lammps() -> None:
        with tempfile.TemporaryDirectory() as folder:
            done = subprocess.run(
                [program], input=script, cwd=folder, text=True, capture_output=True, check=True
            )
        assert f"for {STEPS} steps with 500 atoms" in done.stdout

    ours, theirs = fastest(partial(run, setup_of()), lammps, rounds=3)
    yield what, f"{theirs / ours:.0f} times", f"{ours:.2f} s and {theirs:.1f} s"

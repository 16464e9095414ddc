"""Print the table of docs/performance.md. Run it as `make benchmark`, on an idle machine."""

import argparse
import os
import platform

import browser
import editing
import fields
import overhead
import scaling
import single
import studies
import tables
import traits
import waits
import yardstick
from llvmlite.binding import get_host_cpu_name

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out the whole paper")
    parts = [
        single.against_textbook,
        single.costs,
        traits.costs,
        fields.costs,
        editing.with_cells_cost,
        tables.loading,
        waits.motion,
        waits.measuring,
        waits.growth,
        waits.commands,
        studies.sweep_cost,
        studies.protocol_cost,
        yardstick.against_lammps,
        scaling.large_runs,
        scaling.stray_cell,
        scaling.million_cells,
        browser.in_the_browser,
        *([] if parser.parse_args().quick else [overhead.whole_paper]),
    ]
    print(f"{os.cpu_count()} cores ({get_host_cpu_name()}), Python {platform.python_version()}\n")
    print("| what | result | behind it |\n|---|---|---|")
    for part in parts:
        for row in part():
            print(f"| {' | '.join(row)} |", flush=True)

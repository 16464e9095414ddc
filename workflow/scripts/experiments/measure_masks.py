"""Measure an experiment's observed masks with the settings of its simulations."""

from ellicell.cache import store
from ellicell.cache.keys import as_planned
from ellicell.formats.options import MaskOptions
from ellicell.jobs.script import Output, run
from ellicell.lab.masks import read_mask
from ellicell.measures.dimension import dimensions
from ellicell.measures.network import network_measures, trace
from ellicell.measures.settings import Settings
from ellicell.support.errors import print_note
from ellicell.support.files import plain_name


def main(
    measures: Output, masks: list[str], digests: list[str], options: MaskOptions, settings: Settings
) -> None:
    found = []
    for path, digest in zip(masks, digests, strict=True):
        with as_planned(path, digest):
            pattern, note = read_mask(path, options)
        print_note(note)
        first, second = dimensions(pattern, settings, settings.box_sides, settings.second_box_sides)
        row = {"file": plain_name(path), "dimension": first, "second_dimension": second}
        found.append(row | network_measures(pattern, trace(pattern, settings), settings))
    store.save(measures, None, found)


if __name__ == "__main__":
    run(main)

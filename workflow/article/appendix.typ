#import "style.typ": *

#counter(heading).update(0)
#set heading(numbering: "A", supplement: [Appendix])

#include "study_tables.typ"

= Every check <checks>

Core checks are those with a control, except for the error of the power law. “Round cells” and “elongated cells” are the same runs with the
other shape. “No attraction” has $f_a = 0$, “one cord” is a single straight cord of cells, and “a tight
wall” is a box of half the small one's width, or as wide as the start. “Step 0” is the cells as they start, and “an exponential” is one through the ends
of the fitted curve. “Shuffled labels” deals the runs
among the conditions at random: its value is the share of shuffles in which the check holds, and up to
0.05 may by chance. A control should not pass. Grey rows repeat a check with the larger counting squares, and decide no
verdict. In place of an interval of no width stands the share of resamples with that value, or the count
of runs with its exact interval.

#{
  set table(inset: (x: 3pt, y: 2pt))
  let cells(c, first) = (
    if first [*#c.claim*] else [],
    symbols(c.check),
    symbols(with-interval(c)),
    c.criterion.replace("-", "−"),
    if c.control_outcome != none [#(fails: "no", open: "cannot tell", holds: "yes").at(c.control_outcome) (#c.control.split("; ").zip(control-of(c).split("; ")).map(pair => pair.join(": ")).join("; "))],
    if c.outcome == "holds" [holds] else [*#c.outcome*],
  ).map(cell => text(if c.boxes == "second" { grey } else { black })[#cell])
  ruled(
    (auto, 1.3fr, 1fr, auto, 1.2fr, auto),
    ([], [Check], [Measured], [Criterion], [Does a control pass too?], [Outcome]),
    ..range(1, verdicts.len() + 1).map(n => (
      checks-of(n).enumerate().map(((k, c)) => cells(c, k == 0)),
      table.hline(stroke: 0.2pt + luma(180)),
    )).flatten(),
  )
}

= Values for elongated cells <values>

The numbers behind @fig7 (d), @fig8 (d, f) and @fig9 (d)#if config.replicates > 1 [, with their 95~% intervals].

#{
  set table(inset: (x: 3pt, y: 2pt))
  let curves = (
    where(tables.fig08_reach_supply, panel: "d"),
    where(tables.fig08_reach_supply, panel: "f", oblateness: config.oblateness),
    where(tables.fig09_reach_random, panel: "d"),
    where(tables.fig07_rotation, panel: "d"),
  )
  ruled(
    (auto, 1fr, 1fr, 1fr, 1fr),
    ($f_p$, [Final extent, supply], [$alpha$, supply], [Final extent, random start], [Dimension, random start]),
    ..curves.first().enumerate().map(((k, row)) => (
      setting(row.rotation),
      curves.map(curve => with-interval(where(curve, rotation: row.rotation).first())),
    )).flatten(),
  )
}

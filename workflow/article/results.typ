#import "style.typ": *

= The paper's claims <results>

We turn each claim into a few _checks_: a statistic over the replicates, with the range in
which the paper's words put it (@checks). “Near” a value of $f_p$ means within one step of a 1-2-5
grid, and “about the same” dimension means within 0.05. The _core_ checks carry a claim's gist, and
each has a _control_: the same statistic for runs of which the words are plainly false, with at most
#config.control_replicates replicates if it needs runs of its own. What a claim says will happen must not be so
already, so the cells at step 0 are a control of claims 1, 2, 4, 5 and 6, and from a random start of 13 and 14. (Claims 3 and 8 to 12 compare
runs that begin alike, or concern a rate, and claims 7 and 15 say that nothing happens.) A check
_fails_ if its 95~% bootstrap interval lies outside the range, _holds_ if the interval lies inside
and its controls fail, and is _open_ otherwise. A claim is #badge("reproduced") if every check holds,
#badge("not reproduced"), or refuted, if every core check fails, and #badge("partly") reproduced if a core check
holds and some check fails. It is #badge("undecided") in any other case, and always with fewer than
#config.claim_replicates replicates. We knew earlier results when we wrote the criteria, so *they are not blind*.
Three were made stricter after they had judged our main run: by the controls at step 0, by a control for the power
law of claim 10, and by asking claim 14 for a lead of 5~% where a tie would have passed.

@summary has the verdicts, and @checks every number behind them. The text adds what they leave out.

#let finding(row) = {
  symbols(row.finding)
  if row.claim == 10 {
    only-if(not differs and check(10, 2).outcome == "open" and contest-settles, () => [. A reference study
      with #studies.config.robustness.contender_replicates replicates settles the peak in the paper's favour])
  }
}
#figure(
  ruled(
    (auto, 1fr, auto, auto, 1.45fr),
    ([], [The paper says], [Figure], [Verdict], [We find]),
    ..tables.findings.map(row => (
      [#row.claim], symbols(row.paper_says), [#row.figure], badge(row.verdict), finding(row),
    )).flatten(),
  ),
  caption: [The claims in our words, and this run's verdicts under #raw(facts.reading). We chose
    `reconciled` on claims 1 to 12.],
  placement: auto,
) <summary>

#set par(spacing: 0.6em)

== A small group of cells

#claim(1) Linearity is #measured(1, 1), against #control(1, 1, "round cells") for round cells (@fig2).
#let swing = check(1, 3)
#only-if(swing.value != none and swing.value > 1.25 * swing.median, () => [The line's _swing_, the angle that it covers in the second half of a run, is
  skewed: in half the runs it is below #num(swing.median, digits: 2)°, where we ask the mean
  for 30°.])

#claim(2) The largest cluster's share of the cells is #measured(2, 1), against
#control(2, 1, "no attraction") without attraction, and #control(2, 1, "step 0") at step 0.
#only-if(check(2, 1).control_outcome == "holds", () => [So most of them stay together, but these runs cannot show that
  they gather: we start them close, as the paper does not say where they start.])
Their travel is that of the second half of a run.

// The height of a curve a factor of five or more from its own peak, over the peak's.
#let flank(curve) = {
  let peak = curve.sorted(key: row => row.value).last()
  let far = curve.filter(row => 4.99 * row.rotation < peak.rotation or row.rotation > 4.99 * peak.rotation)
  if peak.value > 0 and far != () { calc.max(..far.map(row => row.value)) / peak.value }
}
#let winding = tables.fig03_winding.filter(row => row.value != none)
#let flanks = winding.map(row => row.at("at")).dedup().map(window => flank(where(winding, at: window)))
#claim(3) A factor of five or more away from $f_p = 0.1$, the broadest curve of @fig3 still has
#measured(3, 3) of its height; for “sharp” we ask for at most a half.
#only-if(fails(3, 2) and flanks != () and none not in flanks, () => [That number mixes the peak's width
  with its place, which is #num(check(3, 1).value) here. As far from its own peak, the broadest curve has
  #short(calc.max(..flanks)) of its height.])
#only-if(
  fails(3, 2) and facts.peaks_on_decades.dedup() == (0.1,),
  () => [The paper does not give its grid. If it was one of decades, we agree on the place of the peak.],
)

#picture("fig02_ten_cells") <fig2>
#picture("fig03_winding") <fig3>

== Clumps, networks and branches

#claim(4) From a random start, the largest cluster of round cells holds a share of #measured(4, 1),
against #control(4, 1, "no attraction") without attraction and #control(4, 1, "step 0") at step 0 (@fig4).
#only-if(holds(4, 1) and check(4, 2).control_outcome == "holds", () => [So they aggregate. The verdict
  stays open only because supplied cells start in one place, and pile up there in any case (@fig5).])

#claim(5) The share of runs that end in _joined, thin and forked_ cords (half the cells in one cluster, no wider than a cell is long, and with a fork) is #measured(5, 1) from a random
start, and they enclose #measured(5, 5) meshes.
#only-if(facts.share_with_a_loop != none, () => [At least one is found in #percent(facts.share_with_a_loop) of those runs.])
#only-if(
  holds(5, 1) and none not in (facts.meshes_of_round_cells, check(5, 5).value) and facts.meshes_of_round_cells > check(5, 5).value,
  () => [A count of meshes alone marks no network: the holes in the clumps of round cells give
    #num(facts.meshes_of_round_cells).],
)
#let meshes = where(studies.meshes, measure: "meshes", start: "random").sorted(key: row => row.at("at"))
#let most = meshes.sorted(key: row => row.value).last()
#only-if(most.value > meshes.last().value, () => [The cords have most meshes early on: the reference study
  `meshes` counts #num(most.value) at step #most.at("at").])

#picture("fig04_random") <fig4>
#picture("fig05_supply") <fig5>

== Shape, turning and the dimension

#let by-shape = where(tables.fig06_oblateness, start: "random")
#let rises = by-shape.windows(2).filter(((one, next)) => (
  none not in (one.value, next.value) and next.value > one.value
))
#claim(6) From our least to our greatest $f$, the dimension changes by #measured(6, 1) from a random
start, and by #measured(6, 3) with a supply (@fig6).
#only-if(fails(6, 2) and rises.len() == 1, () => [Its one rise is from $f$ =
  #rises.at(0).map(row => setting(row.oblateness)).join(" to ").])

#claim(7) Over our grid of $f_p$ it varies by #measured(7, 1) for round cells, against #control(7, 1, "elongated cells")
for elongated ones (@fig7). The paper also calls these round cells “uniformly distributed”, which no
check tests: see @choices.

#claim(8) The $f_p$ at which it is lowest for elongated cells is #measured(8, 3).

#picture("fig06_oblateness") <fig6>
#picture("fig07_rotation") <fig7>

== How far the branches grow

#let extents = where(tables.fig08_reach_supply, panel: "d").map(row => row.value)
#let extents = if none in extents { (none,) } else { extents.sorted() }
#claim(9) With a supply, the final extent ranges from #num(extents.first()) to #num(extents.last())
over our grid (@fig8).
#only-if(holds(9, 1) and 0 in config.rotations, () => [Without any turning it is
  #num(where(tables.fig08_reach_supply, panel: "d", rotation: 0).first().value).])

#claim(10) The exponent $alpha$ at $f_p = 0.002$ leads the best other by #measured(10, 2).
#only-if(contest-settles, () => [A reference study with
  #studies.config.robustness.contender_replicates replicates at $f_p$ =
  #listed(studies.config.robustness.contenders.map(setting)) finds a lead of
  #num(value-in(contest, 10, 2)) #contest.intervals.at(9).at(1).])
The largest relative error of a power law is #measured(10, 3), where we allow 0.05.
#only-if(check(10, 3).control_outcome == "holds", () => [But the fit spans so short a time that this tolerance also admits an
  exponential through the same ends, whose error is #control(10, 3, "an exponential"), so the check stays open.])

#claim(11) For round cells, the smallest $alpha$ is #measured(11, 2).
#only-if(holds(11, 2) and check(11, 2).value < 0.5, () => [Without our allowance for rounding, it
  would lie outside the paper's range.])

#picture("fig08_reach_supply") <fig8>

#let exponents(rows, f) = where(rows, panel: "f", oblateness: f).map(row => row.value).filter(v => type(v) == float).sorted()
#let (supplied, scattered) = (tables.fig08_reach_supply, tables.fig09_reach_random).map(rows => exponents(rows, config.oblateness))
#let still = exponents(tables.fig09_reach_random, config.round_oblateness)
#claim(12) From a random start, the $f_p$ of the largest extent is #measured(12, 1) (@fig9).
#only-if(holds(12, 1, 2) and supplied != () and scattered.last() < supplied.last(), () => [The likeness
  is in the place of the peak, and not in its height: $alpha$ rises to #num(scattered.last()), against
  #num(supplied.last()) with a supply.])
#only-if(still != () and still.all(v => calc.abs(v) < 0.05), () => [Round cells do not spread at all:
  their $alpha$ lies between #num(still.first(), digits: 2) and #num(still.last(), digits: 2), and not
  near 0.5, which comes from the supply.])

#picture("fig09_reach_random") <fig9>

== Mixing, distances and boundaries

#let met(panel) = where(tables.fig13_boundary, panel: panel, measure: "touched").map(row => row.value)
#let between-starts(boundary) = {
  let rows = where(tables.fig13_boundary, panel: "d", measure: "dimension", boundary: boundary)
  if rows.all(row => row.value != none) { calc.abs(rows.first().value - rows.last().value) }
}
#claim(13) From a random start, the mixing of elongated cells is at least #measured(13, 1), and that
of round cells at most #measured(13, 2) (@fig10, and @fig11 with a supply).

#claim(14) The distances between elongated cells that turn little spread #measured(14, 1) times as
widely as in the next case of @fig12 (a).

#claim(15)
#only-if(met("c").all(share => share == 0) and met("d").all(share => share >= 0.5), () => [No run of
  @fig13 meets the paper's box of ±#setting(config.box), so there the boundaries cannot differ, and
  its panels (a) and (b) are one picture. That is why we judge them in a smaller box.])
The dimensions of the two starts differ by #num(between-starts("free"), digits: 2) with no box, and at
±#setting(config.panels.small_box) by
#listed(("periodic", "wall").map(b => [#num(between-starts(b), digits: 2) (#b)])).

#picture("fig10_mixing_random") <fig10>
#picture("fig11_mixing_supply") <fig11>
#picture("fig12_distances") <fig12>
#picture("fig13_boundary") <fig13>

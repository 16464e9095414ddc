#import "style.typ": *

#let readings = studies.readings

= What each change does <changes>

This section and the next two rest on reference studies, and not on this run. They have seeds of their
own, and mostly fewer replicates and coarser grids. That leaves more claims undecided, so compare a row
only with the others in its table. @combinations judges the claims under every combination of our
changes, and @outright sets the readings of @both beside what the paper states outright.

#figure(
  verdict-grid([Reading], readings),
  caption: [Reference study `readings`: the verdict on each claim of @summary, with
    #studies.config.readings.replicates replicates. @switches has the rules; under `either`, a point of
    one cell in the other is enough for both.
    #only-if(0.3 not in studies.config.readings.oblatenesses, () => [The grid skips $f = 0.3$, which
      makes claim 6 easier to meet.]) #sign-key.],
  placement: auto,
) <combinations>

#let shown = (switches(), switches("reach"), switches("contact"), switches("forces"), all-three)
#let short(x) = num(x, digits: 2)
#let checked(claim, ..ks) = s => ks.pos().map(k => short(value-in(judged-under(s), claim, k))).join("; ")
#let at-both-gaps(f) = s => (0.5, 2).map(gap => short(cluster(s, f, gap))).join("; ")
#let runs-meeting(s, rotation) = int(calc.round(grids.replicates * under(s, "touched", 0.8, start: "random", rotation: rotation).value))
#let boxed = studies.config.panels.boundary_rotation
#let statements = (
  ([Ten long cells line up], [linearity], checked(1, 1)),
  ([Ten round cells aggregate], [largest cluster], checked(2, 1)),
  ([The winding number peaks at 0.1], [$f_p$ of the peak], checked(3, 1)),
  ([Round cells always aggregate], [largest cluster at gaps 0.5; 2], at-both-gaps(0.2)),
  ([Round cells are “uniformly distributed”], [lacunarity; 1 if even], s => num(under(s, "lacunarity", 0.2).value)),
  ([Long cells form a network], [largest cluster at gaps 0.5; 2], at-both-gaps(0.8)),
  ([], [meshes], checked(5, 5)),
  ([… and branches], [their length in cells], checked(5, 2)),
  ([The dimension falls with $f$], [from 0.2 to #studies.config.readings.oblatenesses.last(), random start], checked(6, 1)),
  ([It is lowest near $f_p = 0.001$], [$f_p$ of the lowest], checked(8, 3)),
  ([$L_5000$ and $alpha$ peak at $f_p = 0.002$], [$f_p$ of each peak], s => checked(9, 1)(s) + "; " + checked(10, 1)(s)),
  ([Round cells have $alpha$ of 0.5 to 0.55], [least; greatest], checked(11, 2, 3)),
  ([Long cells mix, round ones do not], [mixing of each, random start], checked(13, 1, 2)),
  ([Its box is ±120 (figure 13)], [random starts that meet it], s => [#runs-meeting(s, boxed) of #grids.replicates]),
)
#figure(
  {
    show table: set text(size: 7.5pt)
    set table(inset: (x: 4pt, y: 2pt))
    only-if(explained, () => ruled(
      (1fr, ..(auto,) * 6),
      ([The paper says], [We measure], [Printed], [Reach\ alone], [Contact\ alone], [Order\ alone], [All three]),
      ..statements.map(((says, what, of)) => (says, what, shown.map(s => [#of(s)]))).flatten(),
    ))
  },
  kind: table,
  caption: [Reference studies `readings` and `mechanism`: means of #grids.replicates replicates, with $f_p$ on the grid
    #studies.config.readings.rotations.map(setting).join(", "). The largest cluster is its share of the cells. Lacunarity is the mean square of the cells' area in a
    sliding square of side #studies.config.measures.lacunarity_box, over its squared mean. At the
    printed reach, only strays get as far as the box (@both).],
  placement: auto,
) <outright>

#only-if(reach-makes-cords, () => [
  #let span(reach) = {
    let all = where(readings, reach: reach).map(v => value-in(v, 5, 2)).sorted()
    [#short(all.first()) to #short(all.last())]
  }
  *The reach makes the cords.* With a reach of 3, branches are #span(3) cells long, whatever the contact
  and the order. With the printed reach they are #span(1.5). At best they form a fine net of short chains,
  which has many meshes, and so can meet claim 5.
  Two long cells end to end touch at a distance of $2 a$, so at $1.5 a$ they cannot pull each other
  into a file, and at $3 a$ they can. Nor do ten cells gather at the printed reach.
])

#only-if(orders-converge, () => [
  #let loose = switches("reach", "contact")
  *The order packs the cells, and is a matter of the time step.* In the printed order, with our other
  changes, the cords are there, but their cells keep a little apart. The largest cluster holds
  #percent(cluster(loose, 0.8, 0.5)) of the cells if gaps of 0.5 count as joined, and
  #percent(cluster(loose, 0.8, 2)) with gaps of 2; in our order, #percent(cluster(all-three, 0.8, 0.5)) and
  #percent(cluster(all-three, 0.8, 2)). So the printed order's poor mark on claim 5 owes much to
  our gap. At the paper's step, round cells draw together into clumps only with both our reach and our
  order; with the order alone they merely stay in touch (@both).

  The printed order is Euler's explicit method, and ours is the semi-implicit one. For a spring of
  stiffness $k$, a step multiplies areas of phase space by $1 - gamma + k$ in the first, and by $1 - gamma$
  in the second: the printed step heats a stiff contact. That error must fade with the step. For a step
  $h$ times as long, we take $1 - (1 - gamma)^h$ for $gamma$, multiply forces by $h^2$ and speeds and $f_p$ by
  $h$, and run $1 slash h$ times as many steps (@mechanism, a).
  #let (early, late) = ("before_move", "after_move").map(forces => refined(3, forces, "extent", 0.8))
  At $h = 1 slash #int(1 / early.last().h)$ the printed order gives an extent of #with-interval(early.last()),
  and ours #with-interval(late.last()). At the paper's step they give #num(early.first().value) and
  #num(late.first().value). The clusters of both shapes agree too. *So the branching is no artefact of
  the step*, and our order is the one that comes near the limit at the paper's step.
  #let (stubs, cords) = (1.5, 3).map(reach => refined(reach, "before_move", "mean_branch_length", 0.8).last())
  #only-if(2 * stubs.high < cords.low, () => [Small steps do not rescue the printed reach and contact:
    their branches stay #short(stubs.value) units long, against #short(cords.value).])
])

#only-if(explained and value-in(judged-under(all-three), 9, 1) == 0.002, () => [
  #let own = judged-under(switches("reach", "forces"))
  #let long = where(readings, reach: 3, forces: "after_move")
  *The rule of contact changes the pictures least*, though it moves some verdicts. Under the printed rule one cell may be
  pushed while the other is pulled, so a pair can propel itself: with our reach and order, ten round
  cells then wander #short(value-in(own, 2, 2)) of their lengths, against
  #short(value-in(judged-under(all-three), 2, 2)), and the extent peaks at $f_p$ = #num(value-in(own, 9, 1)).
  The other rules push both cells or neither, and do not single out ours. The number of claims reproduced is
  #listed(long.map(v => [#reproduced(v) with #raw(v.contact)#if refuted(v) != () [ (which refutes #claims-named(refuted(v)))]])).
])

== The reading with one change <one-change>

#only-if(explained and under(switches("reach"), "lacunarity", 0.2).high < under(all-three, "lacunarity", 0.2).low, () => [
  #let alone = switches("reach")
  A slip between “axis” and “semi-axis” would explain the longer reach, and leave the printed equations
  as they are. That reading has the long cords, the fall of the dimension with $f$, and the largest $alpha$
  at $f_p$ = #num(value-in(judged-under(alone), 10, 1)). It also fits one statement better than ours: its
  round cells lie evenly, as the paper says of its figure 7, where ours leave holes. But the paper also says
  that they “always aggregate” and do not mingle. Here ten of them end out of contact, and supplied ones
  have a mixing of #short(value-in(judged-under(alone), 13, 4)). Its cords get farther than ours, so we
  expected them to meet the box of figure 13, which would explain its size.
  #if runs-meeting(alone, boxed) == 0 [They do not: none of #grids.replicates runs does at that figure's
    $f_p$, and #runs-meeting(alone, studies.config.rotation) do at $f_p$ = #studies.config.rotation.]
  It refutes #claims-named(refuted(judged-under(alone)))#if refuted(judged-under(all-three)) == () [, and ours none]. We prefer ours, but the paper's
  pictures, which we have not seen, could settle it at a glance.
])

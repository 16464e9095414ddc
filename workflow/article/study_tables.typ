#import "style.typ": *

= Tables of the reference studies

#let shown = (switches(), switches("reach"), switches("contact"), switches("forces"), all-three, but-contact, but-order)
#let at-gap(f, gap) = s => short(cluster(s, f, gap))
#let boxed = studies.config.panels.boundary_rotation
#let statements = (
  ([Ten long cells line up], [linearity], checked(1, 1)),
  ([Ten round cells aggregate], [largest cluster], checked(2, 1)),
  ([The winding number peaks], [$f_p$ of the peak, median over $T_0$], checked(3, 1)),
  ([#h(1em) sharply at $f_p = 0.1$], [height at $<= 0.02$ or $>= 0.5$, over the peak's], checked(3, 3)),
  ([Round cells always aggregate], [largest cluster, gaps up to 0.5], at-gap(0.2, 0.5)),
  ([], [largest cluster, gaps up to 2], at-gap(0.2, 2)),
  ([They are “uniformly distributed”], [lacunarity, which is 1 if even], s => num(under(s, "lacunarity", 0.2).value)),
  ([Long cells form a network], [largest cluster, gaps up to 0.5], at-gap(0.8, 0.5)),
  ([], [largest cluster, gaps up to 2], at-gap(0.8, 2)),
  ([], [meshes], checked(5, 5)),
  ([], [dimension], s => num(under(s, "dimension", 0.8).value)),
  ([They form branches], [branch length in cells], checked(5, 2)),
  ([], [the same with a supply], checked(5, 4)),
  ([The dimension falls with $f$], [its change from 0.2 to #studies.config.readings.oblatenesses.last()], checked(6, 1)),
  ([It is lowest near $f_p = 0.001$], [$f_p$ of the lowest], checked(8, 3)),
  ([$L_5000$ peaks at $f_p = 0.002$], [$f_p$ of the peak, with a supply], checked(9, 1)),
  ([So does $alpha$], [$f_p$ of the peak, with a supply], checked(10, 1)),
  ([Round cells have $alpha$ of 0.5 to 0.55], [least $alpha$, with a supply], checked(11, 2)),
  ([], [greatest $alpha$, with a supply], checked(11, 3)),
  ([Long cells mix], [mixing], checked(13, 1)),
  ([Round cells do not], [mixing], checked(13, 2)),
  ([Its box is ±120 (figure 13)], [runs that meet it, of #grids.replicates], s => runs-meeting(s, boxed)),
)
#figure(
  {
    set table(inset: (x: 3pt, y: 2.6pt))
    only-if(explained, () => ruled(
      (1fr, 1fr, ..(auto,) * 7),
      (
        [The paper says], [We measure], [Printed], [Reach\ alone], [Contact\ alone], [Order\ alone],
        [All three\ (ours)], [All but\ contact], [All but\ order],
      ),
      ..statements.map(((says, what, of)) => (says, what, shown.map(s => [#of(s)]))).flatten(),
    ))
  },
  kind: table,
  caption: [Reference studies `readings` and `mechanism`: means of #grids.replicates replicates, from a random
    start unless a row says otherwise, with $f_p$ on the grid #studies.config.readings.rotations.map(setting).join(", ").
    The largest cluster is its share of the cells. Lacunarity is the mean square of the cells' area in a
    sliding square of side #studies.config.measures.lacunarity_box, over its squared mean. At the
    printed reach, it is probably strays that meet the box.],
) <outright>

#let in-table(row) = if row.high == 0 [0] else { with-interval(if row.measure != "work" { row } else {
  row + ("value", "low", "high").map(key => (key, 10000 * row.at(key))).to-dict()
}) }
#let control-row(name, of) = (
  name, [#of("extent").rotation], ..("work", "cord_length").map(measure => in-table(of(measure))),
  ..("cluster_span", "displacement", "speed").map(measure => short(of(measure).value)),
  ..("extent", "dimension").map(measure => num(of(measure).value)),
)
#let with-potentials(rotation) = (
  control-row([The model's], driven.with("model", rotation)),
  control-row([$U$], driven.with("potential", rotation)),
  control-row([$a U$], driven.with("stronger potential", rotation)),
  control-row([$a U$, with noise], driven.with("stronger potential, noise", rotation)),
  table.hline(stroke: 0.2pt + luma(180)),
)
#figure(
  only-if(explained, () => ruled(
    (1fr, ..(auto,) * 8),
    ([Repulsion], $f_p$, [Work × 10,000], [Cord length], [Span], [Shift], [Speed], [Extent], [Dimension]),
    ..(
      with-potentials(0.005),
      with-potentials(0),
      ..grids.sideways.filter(share => share != 1).map(share => (
        control-row([$U$, with $sigma = #share$], pushed.with("potential", share))
      )),
      control-row([$a U$, with $sigma = 0$], pushed.with("stronger potential", 0)),
      control-row([A fixed push], pushed.with("fixed push", 1)),
    ).flatten(),
  )),
  kind: table,
  caption: [Reference study `mechanism`: elongated cells from a random start, with
    #means("drive", "extent").first().replicates replicates at the step
    $h = 1 slash #int(1 / means("drive", "extent").first().h)$. @cords defines the first three measures, and the shift is
    the cells' median displacement in a further tenth of the run. Single cells
    that stray add to the extent, and a very small heap has a low dimension.],
) <controls>

#figure(
  verdict-grid([Reading], studies.readings),
  caption: [Reference study `readings`: the verdict on each claim of @summary, with
    #studies.config.readings.replicates replicates. @switches has the rules; under `either`, a point of
    one cell in the other is enough for both.
    #sign-key.],
) <combinations>

#figure(
  verdict-grid([Variant], studies.robustness),
  caption: [Reference study `robustness`: the verdicts with one choice changed at a time, with
    #studies.config.robustness.replicates replicates. Compare each row with “nothing changed”, except `follow_up`: that has
    #changing("reading").first().replicates replicates, and compares with @summary. The “small box” is
    that of claim 15, and “network traced” scales the lengths by which
    cords are traced.],
) <variants>

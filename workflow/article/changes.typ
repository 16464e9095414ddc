#import "style.typ": *

= What each change does <changes>

This section and the next rest on reference studies, which have seeds of their own, fewer replicates
and coarser grids. @outright sets what the paper states beside the printed equations, each change
alone, our reading, and our reading with the contact or the order put back as printed.

#only-if(reach-makes-cords, () => [
  #let lengths(reach, k) = where(studies.readings, reach: reach).map(v => value-in(v, 5, k)).sorted()
  #let span(reach, k) = [#short(lengths(reach, k).first()) to #short(lengths(reach, k).last())]
  *The reach makes the cords.* From a random start and with a reach of 3, branches are #span(3, 2) cells
  long, under every contact and order that we tried. With the printed reach they are #span(1.5, 2), and at
  best form a fine net of short chains.
  #only-if(lengths(1.5, 4).last() > 0.95 * lengths(3, 4).first(), () => [With a supply the two ranges
    touch, at #span(3, 4) against #span(1.5, 4).])
  Two long cells end to end touch at a distance of $2 a$, so at $1.5 a$ they cannot pull each other
  into a file, and at $3 a$ they can. Nor do ten cells stay together at the printed reach.
])

#only-if(orders-converge, () => [
  *The order packs the cells.* In the printed order, with our other changes, the cords are there, but
  their cells keep a little apart. The largest cluster holds #percent(cluster(but-order, 0.8, 0.5)) of the
  cells if gaps of 0.5 count as joined, and #percent(cluster(but-order, 0.8, 2)) with gaps of 2; in our
  order, #percent(cluster(all-three, 0.8, 0.5)) and #percent(cluster(all-three, 0.8, 2)). Round cells draw
  together into clumps only with both our reach and our order; with the order alone they merely stay in
  touch (@both).

  The paper defines a discrete map, so another order is another model. But both can be read as steps of
  one differential equation: the printed order is Euler's explicit method, and ours is the semi-implicit
  one. For a spring of stiffness $k$, a step multiplies areas of phase space by $1 - gamma + k$ in the
  first, and by $1 - gamma$ in the second: the printed step heats a stiff contact. That difference must fade
  with the step. For a step $h$ times as long, we take $1 - (1 - gamma)^h$ for $gamma$, multiply forces by
  $h^2$ and speeds and $f_p$ by $h$, and run $1 slash h$ times as many steps (@steps).
  #let by-order(measure, f) = ("before_move", "after_move").map(forces => refined(3, forces, measure, f))
  #let (early, late) = by-order("extent", 0.8)
  At $h = 1 slash #int(1 / early.last().h)$ the printed order gives long cells an extent of
  #with-interval(early.last()), and ours #with-interval(late.last()). The clusters of both shapes agree too.
  *So the branching is no artefact of the step.* At the paper's step the extents are
  #num(early.first().value) and #num(late.first().value), so by the extent and the clusters our order is
  the nearer to that limit.
  #let (early, late) = by-order("dimension", 0.2).map(rows => rows.map(row => row.value))
  #only-if(late.first() > early.first() and early.first() > calc.max(early.last(), late.last()), () => [By the
    dimension of round cells the printed order is the nearer: it gives #num(early.first()) and ours
    #num(late.first()), where the smallest step gives #num(early.last()) and #num(late.last()).])
  #let (stubs, cords) = (1.5, 3).map(reach => refined(reach, "before_move", "mean_branch_length", 0.8).last())
  #only-if(2 * stubs.high < cords.low, () => [Small steps do not rescue the printed reach and contact:
    their branches stay #short(in-cells(stubs.value)) cells long, against #short(in-cells(cords.value)).])
])

#our-picture("mechanism_steps", placement: auto) <steps>

#let moved-by(s, measure) = calc.abs(under(s, measure, 0.8).value - under(all-three, measure, 0.8).value)
#only-if(explained and ("dimension", "mean_branch_length").all(m => moved-by(but-contact, m) > moved-by(but-order, m)), () => [
  #let dimension(s) = num(under(s, "dimension", 0.8).value)
  #let branch = checked(5, 2)
  *The rule of contact matters, and is not settled.* Alone, it leaves the printed cloud a cloud. But if we
  put the printed rule back into our reading, the dimension of long cells goes from #dimension(all-three) to
  #dimension(but-contact), and their branch length from #branch(all-three) to #branch(but-contact) cells.
  Putting the order back moves both less, to #dimension(but-order) and #branch(but-order). Under the
  printed rule one cell may be pushed while the other is pulled, so a pair can propel itself: ten round
  cells then wander #checked(2, 2)(but-contact) of their lengths, against #checked(2, 2)(all-three). The
  other rules push both cells or neither, and the paper's claims do not single out ours among them (@choices).
])

#import "style.typ": *

= Why cords form <cords>

The model has friction, and neither noise nor self-propulsion, yet its long cells never come to rest.
The energy comes from the repulsion. It acts along the line of centres, but sets in at a distance that
depends on the direction, so it has no potential. Take two parallel cells that come together side by
side, from a distance $R$ between $2 a$ and $R_a$ to a distance $d$. They touch at $2 b$, and the force does the work
$f_a (R - 2 b) - f_r (2 b - d)$. Let them go round each other at that distance, which takes no work, and
part end to end. Now they are pushed until $2 a$, and the work is $f_r (2 a - d) - f_a (R - 2 a)$. A last
arc at $R$, again without work, brings them back, and they have gained the energy

#let gain(f) = num(2 * (1 / calc.sqrt(1 - f) - calc.sqrt(1 - f)) * (0.05 + 0.002), digits: 2)
$ W = 2 (a - b) (f_r + f_a). $

That is #gain(0.8) for elongated cells, #gain(0.2) for round ones, and 0 for circles. Cells that are
drawn in from the side and squeezed out along their length thus act as a motor. The printed repulsion
has no potential either, yet makes no long cords: those need the longer reach as well.

#our-picture("mechanism", placement: auto) <mechanism>

#let measures = ("extent", "dimension", "speed")
#only-if(direction-drives, () => [
  #let (extent, dimension, speed) = measures.map(measure => repulsion => driven(repulsion, 0.005, measure).value)
  #let whole(x) = calc.round(x)
  #let tilted(share, measure) = pushed("potential", share, measure).value
  #let (resting, moving) = ("stronger potential", "model").map(name => means("rest", "speed", repulsion: name, rotation: 0.005))
  *With a potential, the cords are gone* (@mechanism, a; @controls). We replace the repulsion by the force of
  $U = 2 (f_r + f_a)(1 - s)$ for $s < 1$. Here $s^2 = bold(r)^top [2 (A_i + A_j)]^(-1) bold(r)$, where $bold(r)$ joins
  the centres and the matrix $A$ has a cell's axes, with the eigenvalues $a^2$ and $b^2$. Parallel cells
  touch at $s = 1$, and others near it. The torque of $U$ replaces the model's turn, and changes an angle by
  $-f_p (partial U slash partial psi) slash (f_r + f_a)$ in a step. So in the limit of small steps the energy can only
  fall, by friction, which a test of our code confirms. For circles this is the model's own force. For
  elongated cells it is #short(1 / calc.sqrt(1 - 0.8)) times as strong side by side, and #short(calc.sqrt(1 - 0.8)) times tip to
  tip. That is too weak: the cells align, and their attraction crushes them into a heap, whose extent of
  #whole(extent("potential")) counts its strays. So we added $a U$, which for parallel cells is nowhere weaker than the model. It gives a
  compact mass of dimension #num(dimension("stronger potential")), against the model's #num(dimension("model")).
  #only-if(resting.last().value < 0.25 * resting.first().value and moving.last().value > 0.8 * moving.first().value, () => [
    The motion that is left in it comes from the finite step. In runs of #num(resting.first().time) steps, the speed
    falls from #short(resting.first().value) to #short(resting.last().value) as $h$ shrinks from 1 to
    $1 slash #int(1 / resting.last().h)$, while the model's stays at #short(moving.last().value).])
  (We first tried two other potentials, in single runs. One flung the cells apart, and one crushed them.)

  #only-if(calc.abs(speed("stronger potential, noise") / speed("model") - 1) < 0.2, () => [
    *Motion is not enough.* Random kicks that keep the cells at a speed of #short(speed("stronger potential, noise")),
    about the model's #short(speed("model")), leave the mass a mass, of dimension
    #num(dimension("stronger potential, noise")).])

  *Nor is the lack of a potential enough: the direction of the push matters* (@mechanism, b and c). With
  turning off, we multiply the part of the force of $U$ that lies across the line of centres by a _sideways share_
  $sigma$. The gain around the loop above is then proportional to $1 - sigma$. At $sigma = 0$ the push is along
  the centres, and the cords return, with an extent of #whole(tilted(0, "extent")) against the model's
  #whole(driven("model", 0, "extent").value). They do so for $a U$ too, so the strength is not what removed them. At
  $sigma = 0.5$ only thick lobes are left, of extent #whole(tilted(0.5, "extent")). At $sigma = 2$ the gain is as large as
  at 0, but goes to cells that meet end to end and part side by side, and the extent is #whole(tilted(2, "extent")).
  A push of the model's own strength along the normal of the contact has no potential either, and gives a heap
  of extent #whole(pushed("fixed push", 1, "extent").value). (Its gain is smaller, and vanishes with the overlap.) Of
  the repulsions that we tried, only those on or near the line of centres make thin cords. We have no theory of how
  many form, or how fast.
])

#let control-row(name, potential, of) = (
  name, potential, [#of("extent").rotation], ..measures.map(measure => with-interval(of(measure))),
)
#let drive-row(name, potential, repulsion, rotation) = control-row(name, potential, driven.with(repulsion, rotation))
#let push-row(name, potential, repulsion, share) = control-row(name, potential, pushed.with(repulsion, share))
#let with-potentials(rotation) = (
  drive-row([The model's], [no], "model", rotation),
  drive-row([The force of $U$], [yes], "potential", rotation),
  drive-row([The force of $a U$], [yes], "stronger potential", rotation),
  drive-row([The force of $a U$, with noise], [yes], "stronger potential, noise", rotation),
)
#figure(
  {
    show table: set text(size: 7.5pt)
    set table(inset: (x: 4pt, y: 2pt))
    only-if(explained, () => ruled(
      (1fr, ..(auto,) * 5),
      ([Repulsion], [Has a potential], $f_p$, [Extent], [Dimension], [Mean speed]),
      ..(
        with-potentials(0.005),
        table.hline(stroke: 0.2pt + luma(180)),
        with-potentials(0),
        push-row([The force of $a U$, along the centres ($sigma = 0$)], [no], "stronger potential", 0),
        ..(0, 0.5, 2).map(share => push-row([The force of $U$, with $sigma = #share$], [no], "potential", share)),
        push-row([A fixed push along the normal], [no], "fixed push", 1),
      ).flatten(),
    ))
  },
  kind: table,
  caption: [Reference study `mechanism`: elongated cells from a random start, with
    #means("drive", "extent").first().replicates replicates at the step
    $h = 1 slash #int(1 / means("drive", "extent").first().h)$. Cords have a large extent and a low dimension. But single cells
    that stray add to the extent, and a very small heap has a low dimension too.],
) <controls>

#import "style.typ": *

= Why cords form <cords>

The model has friction, and neither noise nor self-propulsion, yet its long cells never come to rest.
The energy comes from the repulsion. A force that has a _potential_, as a spring has, gives back only the
energy that was put into it. This one has none, since it acts along the line of centres, but sets in at a distance that
depends on the direction (@loop). Take two parallel cells that come together side by
side, from a distance $R$ between $2 a$ and $R_a$ to a distance $d$. They touch at $2 b$, and the force does the work
$f_a (R - 2 b) - f_r (2 b - d)$. Let them go round each other at that distance, which takes no work, and
part end to end. Now they are pushed until $2 a$, and the work is $f_r (2 a - d) - f_a (R - 2 a)$. A last
arc at $R$, again without work, brings them back, and they have gained the energy

#let gain(f) = num(2 * (1 / calc.sqrt(1 - f) - calc.sqrt(1 - f)) * (0.05 + 0.002), digits: 2)
$ W = 2 (a - b) (f_r + f_a). $

That is #gain(0.8) for elongated cells, #gain(0.2) for round ones, and 0 for circles. Cells that are
drawn in from the side and squeezed out along their length thus act as a motor. The printed repulsion
has no potential either, yet makes no long cords: those need the longer reach as well.

#our-picture("mechanism_loop") <loop>
#our-picture("mechanism", placement: auto) <mechanism>

#only-if(gain-drives, () => [
  #let (length, span, speed, work, displacement) = ("cord_length", "cluster_span", "speed", "work", "displacement").map(
    measure => repulsion => driven(repulsion, 0.005, measure).value,
  )
  #let tilted(share, measure) = pushed("potential", share, measure).value
  #let (resting, moving) = ("stronger potential", "model").map(name => means("rest", "speed", repulsion: name, rotation: 0.005))
  To test whether this gain matters, we try other repulsions, at a step of $h = 1 slash #int(1 / means("drive", "extent").first().h)$. Extent and dimension do not tell cords
  from a loose cloud, so we take the _cord length_: the mean length of a branch, or 0 if the branches are wider than a cell is long. It is
  #short(length("model")) cell lengths for the model, #short(cloud-length().value) for the cloud that our order alone gives, and 0 for a mass. The _span_ of the
  cluster that a cell is in, as a mean over the cells, says how far they hang together: #short(span("model")) cell lengths for the model.

  *With a potential, the cords are gone* (@mechanism, a; @controls). We replace the repulsion by the force of
  $U = 2 (f_r + f_a)(1 - s)$ for $s < 1$. Here $s^2 = bold(r)^top [2 (A_i + A_j)]^(-1) bold(r)$, where $bold(r)$ joins
  the centres and the matrix $A$ has a cell's axes, with the eigenvalues $a^2$ and $b^2$. Parallel cells
  touch at $s = 1$, and others near it. The torque of $U$ replaces the model's turn, and changes an angle by
  $-f_p (partial U slash partial psi) slash (f_r + f_a)$ in a step. So in the limit of small steps the energy can only
  fall, by friction, which a test of our code confirms. For circles this is the model's own force. For
  elongated cells it is #short(1 / calc.sqrt(1 - 0.8)) times as strong side by side, and #short(calc.sqrt(1 - 0.8)) times tip to
  tip. That is too weak: the cells align, and their attraction crushes them into a heap of span
  #short(span("potential")). So we also tried $a U$, which for parallel cells is nowhere weaker than the model. It gives a
  compact mass of span #short(span("stronger potential")).
  #only-if(resting.last().value < 0.25 * resting.first().value and moving.last().value > 0.8 * moving.first().value, () => [
    The motion that is left in it comes from the finite step. In runs of #num(resting.first().time) steps, the speed
    falls from #short(resting.first().value) to #short(resting.last().value) as $h$ shrinks from 1 to
    $1 slash #int(1 / resting.last().h)$, while the model's stays at #short(moving.last().value).])
  (We first tried two other potentials, in single runs. One flung the cells apart, and one crushed them.)

  #let noisy = "stronger potential, noise"
  #only-if(calc.abs(speed(noisy) / speed("model") - 1) < 0.2 and displacement(noisy) < 0.2 * displacement("model"), () => [
    *Shaking does not bring them back.* Random kicks that keep the cells at a speed of #short(speed(noisy)),
    about the model's #short(speed("model")), leave the mass a mass, of span #short(span(noisy)). But this control matches
    only the speed. Its cells shake on the spot: in #num(studies.config.steps / 10) further steps they are displaced by a median of
    #short(displacement(noisy)) units, and the model's by #short(displacement("model")).])

  #only-if(tilted(1, "work") < tilted(0.5, "work") and tilted(0.5, "work") < tilted(0, "work") and tilted(0, "work") < tilted(-1, "work")
    and tilted(-1, "cluster_span") < tilted(1, "cluster_span") and tilted(3, "cord_length") < 0.5 * tilted(0, "cord_length"), () => [
    #let (work-at, length-at, span-at) = ("work", "cord_length", "cluster_span").map(measure => share => short(tilted(share, measure)))
    *Cords form once the gain is large enough, and the push need not lie along the centres* (@mechanism, b and c). With
    turning off, we multiply the part of the force of $U$ that lies across the line of centres by a _sideways share_
    $sigma$. The gain around the loop above is then proportional to $1 - sigma$. The work that the contact force does in the runs,
    per cell and step, is #work-at(1) at $sigma = 1$, which we put down to the finite step, #work-at(0) at 0, and #work-at(-1) at $-1$.
    At $sigma = 0.5$ the mass grows thick lobes, and from 0.25 down to $-1$ it forms cords. At $sigma = 0$ the push is along the centres, and the cord
    length is #length-at(0). Cords form there for $a U$ too, so the strength is not what removed them. A larger gain gives finer chains that
    break: at $sigma = -1$ the cord length is #length-at(-1), and the span has fallen from #span-at(0) to #span-at(-1). Above $sigma = 1$ the gain goes
    to cells that meet end to end and part side by side, and the push does little work. At $sigma = 3$ the run that is shown forms a net again, but its
    cells lie across its strands, which in most runs are too wide to count as cords.

    The amount of work alone does not decide. The crushed heap,
    which rattles, takes #short(work("potential")), and the mass with noise #short(work(noisy)), where the model takes #short(work("model")). Nor does
    the mere lack of a potential: a push of the model's own strength along the normal of the contact has none, but its gain vanishes with the
    overlap, and it gives a heap. Of all that we tried, cords form only where cells gain enough by meeting side by side and parting end to end.
    We have no theory of how many form, or how fast.
  ])
])

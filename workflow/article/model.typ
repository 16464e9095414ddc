#import "style.typ": *
#import "references.typ": source

= The model <model>

A cell $i$ is an ellipse with centre $bold(r)_i$, velocity $bold(v)_i$, angle $psi_i$ and semi-axes
$a >= b$ (@fig1). All cells have $a b = 1$, so one number gives the shape: the _oblateness_
$f = 1 - b slash a$, which is 0 for a circle. A unit of length stands for about 50~µm, and a step
$t$ for about 10 minutes. Contact is detected at $D$ points on each outline, at the parameter angles
$theta_k = 2 pi k slash D$. As printed, a step is

$ bold(r)_i^(t+1) = bold(r)_i^t + bold(v)_i^t, wide
  bold(v)_i^(t+1) = (1 - gamma) bold(v)_i^t + sum_(j != i) bold(F)_(i j)^t, wide
  psi_i^(t+1) = psi_i^t - f_p sum_(k "covered") sin 2 theta_k. $

Friction takes a share $gamma$ of the velocity. If cell $i$ is in contact with $j$, the force
$bold(F)_(i j)$ pushes it straight away from $j$ with strength $f_r$. Otherwise it pulls with strength
$f_a$, if the centres are at most $R_a$ apart. We call $R_a slash a$ the _reach_. A point is _covered_
if it lies inside another cell, and $f_p$ is the strength of the _turn_ that it causes. The paper takes
$D = 16$, $gamma = 0.1$, $f_a = 0.002$, $f_r = 0.05$, $R_a = 1.5 a$ and, unless a figure says otherwise,
$f_p = 0.005$. Its _round_ cells have $f = 0.2$, and its _elongated_ cells $f = 0.8$, which is five
times as long as wide.

The paper's large runs last 5000 steps, and begin in one of two ways. In a _random start_, 500 cells
are scattered over the square $[-30, 30]^2$. With a _supply_, a new cell appears at the origin every
ten steps. The plane has no boundary, except in @fig13.

#picture("fig01_model", placement: auto) <fig1>

= Why we depart from the printed equations <readings>

#only-if(printed-fails and explained, () => [
  Taken to the letter, the equations give neither clumps nor long cords (@both). Round cells push each
  other out of contact, and stay where they are. Elongated ones form a loose cloud, which with its few
  strays is #num(under(switches(), "extent", 0.8).value) units across, about as wide as our pattern's
  #num(under(all-three, "extent", 0.8).value). Of the #verdicts.len() claims, the printed equations
  reproduce #reproduced(printed) and refute #refuted(printed).len() in a reference study (@combinations).
])
#let a = 1 / calc.sqrt(1 - 0.2)
One obstacle needs no simulation. At $f = 0.2$ the printed range is $R_a = #num(1.5 * a)$, but two
cells side by side already touch at a distance of $2 b = #num(2 / a)$. They cannot attract each other
without overlapping.

A _reading_ is a way to take the text, and @switches defines three. `printed` follows it to the
letter. `reconciled` makes three changes (@both). Each departs from a printed rule, and the reach and the rule of contact
have some support elsewhere in the paper. The reach and the order are our inference from the patterns
that the paper describes, and the rule of contact is a choice that they do not settle:

+ *The reach is 3.* The paper calls $a$ the major axis, yet its Eq.~1 uses it as the semi-axis. If
  $R_a$ is 1.5 whole axes, it is $3 a$. Its figure 1 also calls a circle of radius $R_a$ a cell's
  “interaction domain”, and two such circles of radius $1.5 a$ overlap up to $3 a$.
+ *Contact is mutual.* The paper's rule for the force names one direction, but its section 2.1 adds
  “and vice versa”. Those words could also mean that a point of _either_ cell is enough.
+ *Forces are taken after the move*, at $bold(r)^(t+1)$. A program does that if it carries out the
  three updates in turn. As printed, a force acts on the position one step later.

#figure(
  ruled(
    (auto, 1fr, 1fr, 1.25fr),
    ([], [`printed`], [`reconciled`], [`follow_up`]),
    [reach], [1.5], [3], [3],
    [$i$ and $j$ are in contact if], [$i$ has a point in $j$ (`own`)], [each has a point in the other (`mutual`)],
    [the one with the lower number has a point in the other (`first`)],
    [forces are taken], [before the move], [after the move], [after the move],
    [a covered point counts], [once], [once], [once for each cell that covers it],
  ),
  caption: [Three readings of the paper. This run uses #raw(facts.reading).],
) <switches>

After we had chosen `reconciled`, we found the group's programs for two later models, one in 2D
#source("tonami") and one in 3D #source("sakai"). We read them, and did not run them. In both, cells
attract when domains around them overlap: up to $3 a$ apart, tip to tip, in 2D, and up to $2.5 a$ in 3D.
That supports a longer reach, though not exactly ours. Neither has our mutual contact. They disagree on
the order of the step: the 2D program has ours, and the 3D program the printed one.

`follow_up` takes their contact, the 3D program's turn and the 2D program's order, and nothing else. So
neither program runs it, and as that order is ours, it is not wholly independent of our choice.

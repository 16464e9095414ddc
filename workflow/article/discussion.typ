#import "style.typ": *
#import "references.typ": source

= Discussion <discussion>

== Why cords form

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
has no potential either, but at the printed reach nothing holds the cells that it pushes out.

#only-if(gain-drives, () => [
  #let extent(repulsion, rotation) = num(driven(repulsion, rotation, "extent").value)
  #let speeds(repulsion) = means("rest", "speed", repulsion: repulsion)
  #let (resting, moving) = ("with a potential", "model").map(speeds)
  To test this, we replace the repulsion by the force of the potential $2 (f_r + f_a)(1 - s)$, where $s < 1$
  is the cells' distance over that at which they touch, in a smooth approximation. For circles it is the
  model's own force. *The cords are gone* (@mechanism, b): the cells stay a compact mass, of extent
  #extent("with a potential", 0.005) against #extent("model", 0.005), and of dimension
  #num(driven("with a potential", 0.005, "dimension").value) against
  #num(driven("model", 0.005, "dimension").value). If we keep only that force's part along the line of
  centres, it again has no potential, and the cords return, with an extent of
  #extent("along the centres", 0.005). *Turning is not the cause.* With $f_p = 0$ the model's cords still
  have an extent of #extent("model", 0), and the potential still gives none.
  #only-if(resting.last().value < 0.25 * resting.first().value and moving.last().value > 0.8 * moving.first().value, () => [
    The motion that is left under the potential fades with the step: without turning, the cells' speed
    falls from #num(resting.first().value, digits: 2) to #num(resting.last().value, digits: 2) as the step
    shrinks to $1 slash #int(1 / resting.last().h)$, while the model's stays at #num(moving.last().value, digits: 2).])
  (We first tried two other potentials, in single runs. One flung the cells apart, and one crushed them
  into heaps.) So cords need both this motor and the longer reach. We have no theory of how many form, or how fast.
])

#picture("mechanism", numbering: "A", kind: "ours", supplement: [Figure], placement: auto) <mechanism>

== What a modeller should take from it

#only-if(explained, () => [
  #let (meshes, clusters) = ("meshes", "largest_cluster").map(name => means("lifetime", name))
  #let at-end(rows) = where(rows, time: studies.config.steps).first().value
  #let best(count) = means("sample_points", "extent", sample_points: count, start: "supply").sorted(key: row => row.value).last()
  #let unturned(count) = mean("sample_points", "extent", sample_points: count, rotation: 0, start: "supply")
  #let most = calc.max(..grids.sample_points)
  - *The cells are active, though no term says so.* Whoever derives the repulsion from an energy, as is
    usual, may lose the pattern. The drive must then be put
    in openly; the group's later models have self-propulsion #source("tonami") #source("sakai").
  - #only-if(meshes.last().value < 0.1 * meshes.first().value, () => [*The net is a passing stage* (@mechanism, c). It has
      #num(meshes.first().value, digits: 2) meshes at step #num(meshes.first().time),
      #num(at-end(meshes), digits: 2) when the paper's runs end, and #num(meshes.last().value, digits: 2) at step
      #num(meshes.last().time). By then it has fallen into separate cords, of which the largest holds
      #percent(clusters.last().value) of the cells.])
  - #only-if(best(most).rotation < best(16).rotation and overlap(best(most), unturned(most)), () => [*The number
      of boundary points is part of the model* (@mechanism, d). The turn is a sum over points, so it grows
      with $D$, and at a fixed $f_p > 0$ the results do not converge. With a supply, the mean extent is largest at $f_p$ =
      #listed(grids.sample_points.map(count => [#best(count).rotation for $D = #count$])). Its benefit fades
      too: at $D = 16$ it raises the extent from #num(unturned(16).value) to #num(best(16).value), and at
      $D = #most$ from #num(unturned(most).value) to #num(best(most).value), which is within the noise.
      So the paper's “moderate rotation” is a result about coarse outlines.])
  - *State the integrator, and try a smaller step.* At the paper's step, whether round cells clump
    depends on which of two updates comes first.
])

== The closest earlier model

Palachanis, Szabó and Merks #source("palachanis") also obtain networks from elongated ellipses that
attract and repel. Their forces depend on the area of overlap, their cells feel noise, and they turn by
Monte Carlo moves that depend on the overlap. The paper sets itself apart by being deterministic. Our
results suggest what takes the place of that noise: a repulsion that keeps the cells moving. The two
models may thus get similar pictures by different means, and a picture alone cannot choose between
them. They agree on one point: those authors too find that a longer range of attraction can bring
about order. We have not run their model.

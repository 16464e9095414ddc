#import "style.typ": *
#import "references.typ": source

= Discussion <discussion>

#let supplied(panel) = where(tables.fig08_reach_supply, panel: panel, oblateness: config.oblateness)
#let (extents, exponents) = ("d", "f").map(supplied)
#only-if(explained and not differs and extents.all(row => row.value != none), () => [
  #let at(rows, rotation) = where(rows, rotation: rotation).first()
  #let best = extents.sorted(key: row => row.value).last()
  #let ten(measure) = means("ten_cells", measure).map(row => short(row.value))

  == Is moderate rotation essential?

  The paper concludes that alignment by moderate rotation “is essential to elongation of branch
  structures”. *We find that it helps, and that branches grow without it.* With a supply, the extent is
  #with-interval(at(extents, 0)) with no turn at all, and #with-interval(best) at the best $f_p$, #best.rotation, which is
  #percent(best.value / at(extents, 0).value - 1) more. The exponent $alpha$ goes from #short(at(exponents, 0).value) to
  #short(at(exponents, best.rotation).value), and both are above the 0.5 of a growing heap (@fig8). Cords form from a random
  start without a turn, too (@controls). Too much turning is worse than none: at $f_p = 0.1$ the extent is
  #num(at(extents, 0.1).value). A small group does need the turn to line up. In the reference study, ten cells end
  with a linearity of #ten("linearity").first() and a nematic order of #ten("nematic_order").first() without it, against
  #ten("linearity").last() and #ten("nematic_order").last() at $f_p$ = #means("ten_cells", "linearity").last().rotation.
])

== What a modeller should take from it

#only-if(explained, () => [
  #let early(box) = short(where(life(box), time: studies.config.steps).first().value)
  #let late(box) = short(life(box).last().value)
  #let best(count) = means("sample_points", "extent", sample_points: count, start: "supply").sorted(key: row => row.value).last()
  #let unturned(count) = mean("sample_points", "extent", sample_points: count, rotation: 0, start: "supply")
  #let most = calc.max(..grids.sample_points)
  - *The cells are active, though no term says so.* Whoever derives the repulsion from an energy, as is
    usual, may lose the pattern. A drive must then be put
    in openly; the group's later models have self-propulsion #source("tonami") #source("sakai").
  - #only-if(density-decides, () => [*Whether the net lasts depends on the density and the boundary* (@limits, a and b). A periodic box stands for
      a piece of a wide, even layer of cells. At a density of #density(45) the net has #early(45) meshes when the paper's runs end, and
      still #late(45) at step #num(life(45).last().time). At #density(60) it has #early(60) and #late(60). At #density(35) it
      coarsens, from #early(35) to #late(35), and the run that is shown ends in bands round the box. At #density(90), and on the open plane, it is a
      passing stage. On the plane it has #short(life(none).first().value) meshes at step #num(life(none).first().time), and #late(none) at the end, when the largest
      of its separate cords holds #percent(means("lifetime", "largest_cluster", box: none).last().value) of the cells. Walls keep fewer
      meshes than a periodic box: #listed((45, 60).map(box => [#short(mean("walls", "meshes", box: box).value) at #density(box)])) by the end.])
  - #only-if(best(most).rotation < best(16).rotation and overlap(best(most), unturned(most)), () => [*The number
      of boundary points is part of the model* (@limits, c). The turn is a sum over points, so it grows
      with $D$, and at the paper's $f_p$ the results do not converge. With a supply, the mean extent is largest at $f_p$ =
      #listed(grids.sample_points.map(count => [#best(count).rotation for #box[$D = #count$]])). Its benefit fades
      too: in the reference study, at $D = 16$ it raises the extent from #num(unturned(16).value) to #num(best(16).value), and at
      $D = #most$ from #num(unturned(most).value) to #num(best(most).value), which is within the noise.
      So what moderate rotation gains may be due to coarse outlines.])
  - *State the order of the updates, and try a smaller step.* At the paper's step, whether round cells clump
    depends on which of two updates comes first.
])

#our-picture("mechanism_limits", placement: auto) <limits>

== The closest earlier model

Palachanis, Szabó and Merks #source("palachanis") also obtain networks from elongated ellipses that
attract and repel. Their forces depend on the area of overlap, their cells feel noise, and they turn by
Monte Carlo moves that depend on the overlap. The paper sets itself apart by being deterministic. #only-if(gain-drives, () => [Its
  repulsion keeps the cells moving, as noise would, but noise did not stand in for it: at the model's speed, random
  kicks made no cords (@controls). Those kicks neither turn the cells nor carry them far, and our potential is not theirs, so this
  says nothing against their result.]) The two models may get similar pictures by different means. They agree on one point: those authors too find that a longer range of attraction can bring
about order. We have not run their model.

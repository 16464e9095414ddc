#import "style.typ": *

#let robustness = studies.robustness
#let scale = studies.config.robustness
#let always(variants) = range(1, verdicts.len() + 1).filter(n => (
  variants.all(variant => verdict-in(variant, n) == "reproduced")
))

= How much rests on our choices <choices>

Two reference studies judge the claims again. Their fewer replicates and coarser grids leave more
claims undecided, so compare a row of @combinations or @variants only with the others in its table.

== The reading

#only-if(explained, () => [
  #let long = where(studies.readings, reach: 3, forces: "after_move")
  @combinations has every combination of our changes. With our reach and order, the number of claims reproduced is
  #listed(long.map(v => [#reproduced(v) with #raw(if v.contact == "first" { "follow_up" } else { v.contact })#if refuted(v) != () [ (which refutes #claims-named(refuted(v)))]])),
  so *the rule of contact stays open*. Claim 5 tells the readings apart poorly: the fine net of the printed
  reach has many meshes and can meet it, and the printed order's mark owes much to our gap of
  #studies.config.measures.cluster_gap (@outright).
  #let (printed-peak, our-peak) = (switches(), all-three).map(s => k => value-in(judged-under(s), 3, k))
  #only-if(studies.readings.all(v => 3 not in refuted(v)) and printed-peak(1) == 0.1 and our-peak(1) != 0.1, () => [No reading refutes claim 3.
    Indeed the printed equations fit it better than ours: their winding number peaks at $f_p = 0.1$, as in the paper, and ours at #our-peak(1).])
])

#only-if(explained and under(switches("reach"), "lacunarity", 0.2).high < under(all-three, "lacunarity", 0.2).low, () => [
  #let alone = switches("reach")
  #let boxed = studies.config.panels.boundary_rotation
  *The reach alone is a rival to our reading.* A slip between “axis” and “semi-axis” would explain the longer reach, and leave the printed equations
  as they are. That reading has the long cords, the fall of the dimension with $f$, and the largest $alpha$
  at $f_p$ = #num(value-in(judged-under(alone), 10, 1)). It also fits one statement better than ours: its
  round cells lie evenly, as the paper says of its figure 7, where ours leave holes. But the paper also says
  that they “always aggregate” and do not mingle. Here ten of them end out of contact, and supplied ones
  have a mixing of #short(value-in(judged-under(alone), 13, 4)). Its cords get farther than ours, so we
  expected them to meet the box of figure 13, which would explain its size.
  #if runs-meeting(alone, boxed) == 0 [They do not: none of #grids.replicates runs does at that figure's
    $f_p$, and #runs-meeting(alone, studies.config.rotation) do at $f_p$ = #studies.config.rotation.]
  #let cramped = changing("ten_cells").filter(v => 2 in refuted(v))
  #only-if(
    refuted(judged-under(alone)) == (2, 4, 7) and refuted(judged-under(all-three)) == ()
      and cluster(alone, 0.2, 2) > 0.5 and cramped != (),
    () => [It refutes claims 2, 4 and 7, and ours none. The dimension of its round cells varies by
      #checked(7, 1)(alone) over $f_p$, where claim 7 allows 0.05. The other two may rest on choices of ours. Claim 4 rests on
      the gap: across gaps of 2, its largest cluster holds #percent(cluster(alone, 0.2, 2)) of the round cells.
      Claim 2 concerns the ten cells, whose start is ours: with #box(cramped.first().variant) our reading refutes
      it too.],
  )
  We prefer ours, but the paper's pictures, which we have not seen, could settle it at a glance.
])

== Our other choices

#let usual = changing("none").first()
#let follow-up = changing("reading").first()
#let reaches = changing("reach")
#let reach-of(variant) = variant.variant.split(":").first().trim("reach ")
#let as-good = reaches.filter(v => reproduced(v) >= reproduced(usual))
#let moved(choice, claim) = changing(choice).any(v => verdict-in(v, claim) != verdict-in(usual, claim))

@variants varies the reach more finely, and the choices that the paper leaves open.
#only-if(reaches != () and refuted(usual) == () and reaches.all(v => refuted(v) != ()), () => [
  *The reach must be longer than printed, but need not be exactly #reach-of(usual).* At #scale.replicates
  replicates, the number of claims reproduced is #listed((usual, ..reaches).map(v => [#reproduced(v) at reach~#reach-of(v)])).
  We prefer #reach-of(usual) because every other reach refutes at least one:
  #reaches.map(v => [#claims-named(refuted(v)) at #reach-of(v)]).join("; ").
  #only-if(as-good.all(v => refuted(v).all(n => n <= 2)), () => [Against those that reproduce as many or more, that preference
    rests on the ten cells alone, and so on where we start them.])
  #let nets = reaches.filter(v => verdict-in(v, 5) == "reproduced")
  #only-if(nets != () and verdict-in(usual, 5) != "reproduced", () => [Unlike ours, a reach of
    #nets.map(reach-of).join(", ", last: " or ") reproduces the network of claim 5.])
  The net has #num(value-in(reaches.first(), 5, 5)) meshes at a reach of #reach-of(reaches.first()),
  and #num(value-in(reaches.last(), 5, 5)) at #reach-of(reaches.last()).
])

At the full #follow-up.replicates replicates, `follow_up` reproduces #reproduced(follow-up) claims and
refutes #if refuted(follow-up) == () [none] else { claims-named(refuted(follow-up)) }. Its small group
has a linearity of #num(value-in(follow-up, 1, 1)), where claim 1 asks for 0.9, and its net has
#num(value-in(follow-up, 5, 5)) meshes, where claim 5 asks for 1. It shares the reach and the order
with `reconciled`, so it tests only the rules of contact and of the turn.

#only-if(moved("ten_cells", 1) and moved("ten_cells", 2), () => [*Claims 1 and 2 depend on where the
  ten cells start*, in a square whose size the paper does not give.])
#only-if(moved("small_box", 15), () => [*Claim 15 depends on the box.* From a random start, the
  boundary changes the dimension by #listed(changing("small_box").map(v => [#num(value-in(v, 15, 1)) in
  a box of #v.variant.trim("small box ")])).])
#let traced = changing("network")
#only-if(traced != () and value-in(traced.first(), 5, 5) > value-in(usual, 5, 5), () => [*The meshes
  of claim 5 depend on the scale of the tracing:* there are #num(value-in(traced.first(), 5, 5)) with the
  #traced.first().variant, against #num(value-in(usual, 5, 5)).])
#only-if(
  traced != () and verdict-in(traced.first(), 5) == "undecided" and value-in(traced.first(), 5, 5) > 2,
  () => [The claim is still undecided there, since at that scale a single cord passes for a network.],
)
#let gaps = changing("cluster_gap")
#only-if(gaps != () and gaps.all(v => v.verdicts.slice(4) == usual.verdicts.slice(4)), () => [
  #let shifted = range(1, 5).filter(n => moved("cluster_gap", n))
  Under our reading, a wider *gap within a cluster* changes
  #if shifted == () [no verdict.] else [only #claims-named(shifted), whose control, without attraction, then
    hangs together too.]
])
#only-if(always(robustness) != (), () => [Every variant reproduces #claims-named(always(robustness)).])

#import "style.typ": *

#let robustness = studies.robustness
#let scale = studies.config.robustness
#let always(variants) = range(1, verdicts.len() + 1).filter(n => (
  variants.all(variant => verdict-in(variant, n) == "reproduced")
))

= How much rests on our other choices <choices>

#figure(
  verdict-grid([Variant], robustness),
  caption: [Reference study `robustness`: the verdicts with one choice changed at a time, with
    #scale.replicates replicates. Compare each row with “nothing changed”, except `follow_up`: that has
    #changing("reading").first().replicates replicates, and compares with @summary. The “small box” is
    that of claim 15, and “network traced” scales the lengths by which
    cords are traced.],
  placement: auto,
) <variants>

#let usual = changing("none").first()
#let follow-up = changing("reading").first()
#let reaches = changing("reach")
#let reach-of(variant) = variant.variant.split(":").first().trim("reach ")
#let alike = robustness.filter(v => v.choice in ("reach", "none") and reproduced(v) == reproduced(usual))
#let moved(choice, claim) = changing(choice).any(v => verdict-in(v, claim) != verdict-in(usual, claim))

@variants varies the reach more finely, and the choices that the paper leaves open.
#only-if(reaches != () and refuted(usual) == () and reaches.all(v => refuted(v) != ()), () => [
  *The reach must be longer than printed, but need not be exactly #reach-of(usual).* At #scale.replicates
  replicates, reaches of #listed(alike.map(reach-of)) each reproduce #reproduced(usual) claims, though
  not the same ones. Every reach but #reach-of(usual) refutes at least one:
  #reaches.map(v => [#claims-named(refuted(v)) at #reach-of(v)]).join("; ").
  #only-if(alike.all(v => refuted(v).all(n => n <= 2)), () => [Among those that tie, the preference
    thus rests on the ten cells alone, and so on where we start them.])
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

// What the text knows of a run. ../scripts/article/facts.py writes facts.json.
//
// No measured number is typed into the text, and a sentence that holds only for some results stands
// inside `only-if`.

#let facts = json("facts.json")
#let config = facts.config
#let tables = facts.tables
#let studies = facts.studies
#let differs = facts.differences != () or facts.edited  // from the reference run

// `body` is a function, so that it may look up what only the condition assures.
#let only-if(condition, body) = {
  [#metadata(condition)<only-if>]
  if condition { body() }
}

// ---- Numbers and lists ----

#let num(x, digits: 3) = {
  if x == none { return "–" }
  if type(x) == str { return x.replace("inf", "∞") }
  if type(x) == int or x == 0 { return str(int(x)) }
  str(calc.round(x, digits: digits - 1 - calc.floor(calc.log(calc.abs(x)))))
}
#let setting(x) = str(x)

// A value and its limits, to the second digit of the interval's width, less any zeros that all end in.
#let with-interval(row) = {
  let all = (row.value, row.low, row.high)
  if row.low == none { return num(row.value) }
  if row.at("support", default: none) != none { return [#num(row.value) #row.support] }
  let texts = all.map(num)
  if all.all(x => type(x) in (int, float)) and row.high > row.low {
    let places = calc.clamp(1 - calc.floor(calc.log(row.high - row.low)), 0, 9)
    let rounded = all.map(x => calc.round(x, digits: places))
    let parts = rounded.map(x => if x == 0 { ("0",) } else { str(x).split(".") })
    let needed = calc.max(..parts.map(part => part.at(1, default: "").len()))
    texts = parts.map(part => {
      let decimals = (part.at(1, default: "") + "0" * needed).slice(0, needed)
      if needed == 0 { part.first() } else { part.first() + "." + decimals }
    })
  }
  let (value, low, high) = texts
  [#value~\[#low,~#high\]]
}
#let short(x) = num(x, digits: 2)
#let percent(share) = [#num(100 * share, digits: 2)~%]
#let listed(items) = items.map(item => [#item]).join(", ", last: " and ")
#let counted(count, word) = [#count #word#if count != 1 [s]]
#let claims-named(numbers) = [claim#if numbers.len() > 1 [s]~#listed(numbers)]

// The rows of a table that have these values.
#let where(rows, ..values) = rows.filter(row => (
  values.named().pairs().all(((name, value)) => row.at(name, default: none) == value)
))

// ---- This run's claims. Claims and their checks are counted from 1. ----

#let verdict-names = ("reproduced", "partly", "undecided", "not reproduced")
#let verdicts = tables.claims.map(row => row.verdict)
#let checks-of(claim) = where(tables.claims_checks, claim: claim)
#let check(claim, k) = checks-of(claim).filter(c => c.boxes != "second").at(k - 1)
#let holds(claim, ..ks) = ks.pos().all(k => check(claim, k).outcome == "holds")
#let fails(claim, k) = check(claim, k).outcome == "fails"
#let measured(claim, k) = with-interval(check(claim, k))
#let control-of(c) = if c.control_value == none { "–" } else { c.control_value.replace("nan", "–") }
#let control(claim, k, name) = {
  let (names, values) = (check(claim, k).control, control-of(check(claim, k))).map(text => text.split("; "))
  values.at(names.position(each => each == name), default: "–")
}

// The claims to which a list of verdicts gives this one.
#let judged(verdicts, name) = range(1, verdicts.len() + 1).filter(n => verdicts.at(n - 1) == name)

// ---- The long studies ----

#let reproduced(variant) = judged(variant.verdicts, "reproduced").len()
#let refuted(variant) = judged(variant.verdicts, "not reproduced")
#let verdict-in(variant, claim) = variant.verdicts.at(claim - 1)
#let value-in(variant, claim, k) = variant.values.at(claim - 1).at(k - 1)
#let reading-named(name) = where(studies.readings, reading: name).at(0, default: none)
#let changing(choice) = where(studies.robustness, choice: choice)
#let contest = changing("replicates").at(0, default: none)  // claim 10, with many more replicates
#let contest-settles = contest != none and float(contest.intervals.at(9).at(1).trim("[").split(",").first()) > 0

// Means of the study `mechanism`. Its text needs the usual cases, and is left out without them.
#let means(part, measure, ..labels) = where(studies.mechanism, part: part, measure: measure, ..labels)
#let mean(..keys) = means(..keys).first()
#let grids = studies.config.mechanism
#let explained = (
  grids.changes.len() == 8 and grids.refined.len() == 2 and grids.halvings.first() == 0
    and grids.control_rotations == (0.005, 0) and (0.5, 2).all(gap => gap in grids.cluster_gaps)
    and 1 in grids.lengths and 16 in grids.sample_points and grids.rotations.first() == 0
    and (studies.config.round_oblateness, studies.config.oblateness) == (0.2, 0.8)
    and studies.readings.len() == 13
    and grids.boxes == (35, 45, 60, 90)
    and (-1, 0, 0.5, 1, 3).all(share => means("direction", "extent", repulsion: "potential", sideways: share) != ())
)

// The printed equations with some of our changes: their switches, verdicts and means.
#let switches(..changed) = (
  reach: if "reach" in changed.pos() { 3 } else { 1.5 },
  contact: if "contact" in changed.pos() { "mutual" } else { "own" },
  forces: if "forces" in changed.pos() { "after_move" } else { "before_move" },
)
#let all-three = switches("reach", "contact", "forces")
#let (but-contact, but-order) = (switches("reach", "forces"), switches("reach", "contact"))
#let judged-under(switches) = where(studies.readings, ..switches).first()
#let checked(claim, k) = switches => short(value-in(judged-under(switches), claim, k))
#let under(switches, measure, f, ..labels) = mean("changes", measure, oblateness: f, ..switches, ..labels)
#let cluster(switches, f, gap) = under(switches, "largest_cluster", f, cluster_gap: gap).value
#let runs-meeting(switches, rotation) = int(calc.round(
  grids.replicates * under(switches, "touched", 0.8, start: "random", rotation: rotation).value,
))
#let in-cells(length) = length * calc.sqrt(1 - 0.8) / 2  // an elongated cell is 2a long
#let refined(reach, forces, measure, f) = means("time_step", measure, reach: reach, forces: forces, oblateness: f)
#let driven(repulsion, rotation, measure) = mean("drive", measure, repulsion: repulsion, rotation: rotation)
#let pushed(repulsion, sideways, measure) = mean("direction", measure, repulsion: repulsion, sideways: sideways)
#let overlap(one, other) = one.low <= other.high and other.low <= one.high

// The three findings of that study on which the abstract rests.
#let reach-makes-cords = explained and (
  calc.min(..where(studies.readings, reach: 3).map(v => value-in(v, 5, 2)))
    > 1.5 * calc.max(..where(studies.readings, reach: 1.5).map(v => value-in(v, 5, 2)))
)
#let orders-converge = explained and (("extent", 0.8), ("largest_cluster", 0.8), ("largest_cluster", 0.2)).all(
  keys => overlap(..("before_move", "after_move").map(forces => refined(3, forces, ..keys).last())),
)
// A pattern counts as cords if its thin branches are clearly longer than those of a loose cloud.
#let cloud-length() = under(switches("forces"), "cord_length", 0.8)
#let is-cords(row) = row.low > cloud-length().high
#let gain-drives = explained and (
  means("drive", "cord_length").all(row => if row.repulsion == "model" { is-cords(row) } else { row.value == 0 })
    and means("direction", "cord_length").all(row => is-cords(row) == (row.sideways <= 0.25))
)
// The meshes in runs of growing length, in a periodic box or, for `none`, on the open plane.
#let life(box) = means("lifetime", "meshes", box: box)
#let density(box) = percent(studies.config.cells * calc.pi / calc.pow(2 * box, 2))
#let net-lasts(box) = overlap(life(box).last(), where(life(box), time: studies.config.steps).first()) and life(box).last().low > 1
#let density-decides = explained and (
  (45, 60).all(box => net-lasts(box) and mean("walls", "meshes", box: box).high < life(box).last().low)
    and not net-lasts(35) and (90, none).all(box => life(box).last().high < 0.5)
)

#let printed = reading-named("printed")
#let printed-fails = printed != none and (1, 2, 4, 5).all(n => n in refuted(printed))

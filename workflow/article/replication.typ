// The replication article. `snakemake article` typesets it with a run's tables and figures.

#import "style.typ": *
#import "references.typ": references, source

#let title = "A replication of “Pattern formation of elliptic particles by two-body interactions”"
#set document(title: title, author: "The ellicell developers", date: none)
#show: article

#block(below: 0.9em, par(justify: false, text(size: 18pt, weight: "bold", title)))
The ellicell developers #h(1fr) #text(grey)[Not peer reviewed, and not confirmed by the paper's authors]

#if differs {
  block(fill: rgb("#fdf0dc"), inset: 7pt, width: 100%, {
    set text(size: 9pt)
    set par(justify: false)
    [*This is not the reference run.* Its figures and verdicts are its own, and the claims are still
      worded for the paper's settings. The reference studies were not run again: @changes, @cords,
      @choices, @discussion and the abstract's first two paragraphs are about the paper's settings, and not this run.]
    if facts.edited [ *The model's equations were edited*, so @model may not describe this run.]
    if config.terms != none [ *Further terms act*, which @model does not describe.]
    if facts.differences != () {
      [ These settings differ, with the reference's values in brackets: ]
      facts.differences.map(d => [#raw(d.key)~=~#d.here (#d.reference)]).join("; ")
      [.]
    }
  })
}

#block(fill: luma(245), inset: 8pt, width: 100%)[
  *Abstract.* Hayashi et al. #source("hayashi") model the cells that build blood vessels as ellipses
  that attract each other, repel on contact and turn. They report that elongated cells form
  branching networks, where round ones form clumps. We wrote the model anew from their text, redrew
  their 13 figures, and tested #verdicts.len() claims that the text makes.
  #only-if(printed-fails, () => [*The equations as printed do not give these patterns:* the cells stay
    a loose cloud.]) We infer three changes, chosen to fit the first twelve claims, and call the result the _reconciled_ model (@both).
  #only-if(reach-makes-cords and orders-converge, () => [First, cells attract from twice as far as the paper states. Only then do long cells join
    into _cords_, the long strands, a few cells wide, of which the network is made. Second, in each time step we move the cells before we compute the
    forces, and the cells then pack tightly. Third, two cells count as touching only if each pokes into the other. That change is the least certain: other
    definitions of touching, the printed one among them, fit the paper nearly as well.])

  #only-if(gain-drives, () => [*Cords need two things: that longer attraction, and a drive.* The cells have no motor, but
    their repulsion acts as one: two long cells that meet side by side and part end to end are pushed apart over a longer way than they were pressed together,
    and so gain speed (@loop). If we make the repulsion like a spring, which gives back only what was put in, the cells settle into a dense mass, even with
    random jostling.])
  #only-if(density-decides, () => [In runs ten times as long as the paper's, the network keeps its loops in a layer without edges, of which the cells cover
    #density(60) or #density(45). It loses most of them between walls, and falls apart if it is free to spread.])

  #let groups = verdict-names.map(name => (name, judged(verdicts, name))).filter(g => g.at(1) != ())
  With the #raw(facts.reading) model, and #counted(config.replicates, "simulation") of each condition,
  *the verdicts are: #listed(groups.map(((name, ns)) => [#ns.len() #name]))* (@summary).
  #only-if(holds(4, 1) and holds(5, 1, 2, 3, 4) and holds(9, 1), () => [As in the paper, 500 round cells
    aggregate, elongated ones form thin, forked cords, and their branches grow farthest if the cells
    turn a little on contact, though they grow without that too.])
  #only-if(holds(5, 1) and check(5, 5).outcome == "open" and config.replicates >= config.claim_replicates, () => [But cells that start scattered end with only
    #num(check(5, 5).value, digits: 2) closed loops on average, where we ask for at least one, so whether they form a network is
    undecided.])
  #only-if(holds(3, 1) and fails(3, 3), () => [The paper says that cells circle each other fastest at one sharply
    defined strength of turning; we find a broad peak.])
]

#our-picture("both_readings") <both>

= Introduction

New blood vessels sprout from old ones, as the endothelial cells that line them crawl outward and
overtake each other. The paper asks how little is needed for that. Its cells follow no chemical
signal and feel no noise: they only act on each other in pairs. It finds that their shape, and how
readily they turn when they touch, decide the pattern.

We had the paper's text from arXiv, with its captions. *We never saw its images, and we had neither
its code nor its data.* So we compare our results with its words alone, and our figures may look
unlike the originals. Figures 1 to 13 follow the paper's captions, under its numbers. The model is
the authors' work; the list of claims and the criteria that judge them are ours.

A program writes this article, and takes its numbers from the simulations that it has just made:
_this run_. Four longer studies are not repeated each time. These _reference studies_ come from tables
that are committed with the code. @changes says what each of our changes does, @cords why cords
form, and @results how each of the paper's claims fares.

#include "model.typ"
#include "methods.typ"
#include "changes.typ"
#include "cords.typ"
#include "results.typ"
#include "choices.typ"
#include "discussion.typ"
#include "closing.typ"

#heading(numbering: none)[Works cited]
#references

#include "appendix.typ"

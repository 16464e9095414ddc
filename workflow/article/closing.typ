#import "style.typ": *
#import "references.typ": source

= Limits

- *We cannot know what the authors ran.* `reconciled` fitted best among the readings that we tried
  at first, but it is not the only one that fits (@combinations). Only claims 13 to 15 had no part in choosing it, and they are weak
  support: #only-if(studies.readings.all(v => refuted(v).all(n => n < 13)), () => [no
    reading in that table refutes any of them, and #studies.readings.filter(v => verdict-in(v, 14) == "reproduced").len() of
    the #studies.readings.len() reproduce claim 14.]) A failed
  check may point to our reading, or to our measure, rather than to the paper.
- *Words are not numbers.* Another reader might put “sharp” or “almost unchanged” elsewhere. @checks
  gives every value beside its criterion, so that you can judge it anew. Our intervals cover the noise
  between replicates and nothing else, and are not corrected for the number of checks.
- *The dimension is biased* toward the middle: small counting squares see the width of a cord, and large ones the
  outline of a clump. Our values compare with each other, but not with the paper's, whose squares we do
  not know.
- *This is a test of a model's description*, and says nothing about living cells.

= Questions for the authors

+ Did the program attract cells whose centres are within $R_a$, as printed, or whose domains overlap?
+ Are the forces taken before the move, or after it?
+ Whose points decide a contact, and does a point inside two cells turn its cell twice?
+ Where do the ten cells of figures 2 and 3 start, and which $f$ and which values of $f_p$ does
  figure 3 use?
+ With which squares was the dimension counted, and did any cell meet the boundary in figure 13?

= Running it again

#block(sticky: true)[ellicell is a Snakemake #source("snakemake") workflow under the MIT licence. In a copy of its
repository, with Python 3.11 to 3.14:]

#block(fill: luma(245), inset: 7pt, width: 100%, breakable: false)[
```
make figures                                             # all figures, verdicts and this article
make figures ARGS=verify_all                             # the same, compared with our reference
make figures ARGS='--config reading=printed'             # the article for another reading
make figures ARGS='readings robustness meshes mechanism' # the reference studies
```
]

Each figure's caption names its _target_, the word by which to ask for it alone, and its scripts, and the numbers that it plots are in
`results/`, in tables named after the target. `config.yaml` has every setting, and
`workflow/ellicell/model/equations.py` the physics. The README says how long a run takes.

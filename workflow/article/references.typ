#let sources = (
  hayashi: [T. Hayashi, F. Yura, J. Mada, H. Kurihara and T. Tokihiro. Pattern formation of elliptic
    particles by two-body interactions: a model for dynamics of endothelial cells in angiogenesis.
    #link("https://arxiv.org/abs/2201.03023")[arXiv:2201.03023], 2022.],
  palachanis: [D. Palachanis, A. Szabó and R. M. H. Merks. Particle-based simulation of ellipse-shaped
    particle aggregation as a model for vascular network formation.
    #link("https://arxiv.org/abs/1507.00298")[arXiv:1507.00298], 2015.
    #link("https://doi.org/10.1007/s40571-015-0064-5")[doi:10.1007/s40571-015-0064-5].],
  tonami: [K. Tonami et al. Coordinated linear and rotational movements of endothelial cells
    compartmentalized by VE-cadherin drive angiogenic sprouting. _iScience_ 26(7), 107051, 2023.
    #link("https://doi.org/10.1016/j.isci.2023.107051")[doi:10.1016/j.isci.2023.107051]. Program:
    `main.f90` in #link("https://github.com/RoastedGreenTeaaa/scripts-angiogenesis").],
  sakai: [K. Sakai et al. A three-dimensional model with two-body interactions for endothelial cells
    in angiogenesis. _Scientific Reports_ 13, 20549, 2023.
    #link("https://doi.org/10.1038/s41598-023-47911-1")[doi:10.1038/s41598-023-47911-1]. Program:
    `mainB.c` in #link("https://github.com/RoastedGreenTeaaa/scripts-angiogenesis_3D").],
  snakemake: [F. Mölder et al. Sustainable data analysis with Snakemake. _F1000Research_ 10, 33, 2021.
    #link("https://doi.org/10.12688/f1000research.29032.2")[doi:10.12688/f1000research.29032.2].],
)

#let source(key) = link(label(key))[\[#(sources.keys().position(k => k == key) + 1)\]]

#let references = {
  set text(size: 9pt)
  set par(justify: false)
  enum(numbering: "[1]", ..sources.pairs().map(((key, entry)) => [#entry#metadata(none)#label(key)]))
}

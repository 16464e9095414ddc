%YAML 1.1
---
# The authors' part of a CODECHECK configuration. No check has taken place, so it has no
# codechecker, report or certificate. `make figures` makes every file below. Ours, to compare with,
# have the same names in figures/reference/ and results/reference/.
version: https://codecheck.org.uk/spec/config/1.0/

paper:
  title: A replication of “Pattern formation of elliptic particles by two-body interactions”
  authors:
    - name: The ellicell developers
  reference: Unpublished; results/reference/replication.pdf. It replicates arXiv:2201.03023.

manifest:
  - file: results/replication.pdf
    comment: The article
  - file: results/findings.csv
    comment: Table 2, the verdict and the finding for each claim
  - file: results/claims_checks.csv
    comment: Appendix B, every check
  - file: results/runs.csv
    comment: The measures of every run, and a digest of its last state
  - file: figures/both_readings.png
    comment: Figure A
  - file: figures/fig01_model.png
    comment: Figure 1
  - file: figures/fig02_ten_cells.png
    comment: Figure 2
  - file: figures/fig03_winding.png
    comment: Figure 3
  - file: figures/fig04_random.png
    comment: Figure 4
  - file: figures/fig05_supply.png
    comment: Figure 5
  - file: figures/fig06_oblateness.png
    comment: Figure 6
  - file: figures/fig07_rotation.png
    comment: Figure 7
  - file: figures/fig08_reach_supply.png
    comment: Figure 8
  - file: figures/fig09_reach_random.png
    comment: Figure 9
  - file: figures/fig10_mixing_random.png
    comment: Figure 10
  - file: figures/fig11_mixing_supply.png
    comment: Figure 11
  - file: figures/fig12_distances.png
    comment: Figure 12
  - file: figures/fig13_boundary.png
    comment: Figure 13

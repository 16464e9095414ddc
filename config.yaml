# Every parameter, grid and open choice. [paper] marks a value that the paper gives, [ours] one
# that it leaves open. Lengths are in model units (about 50 µm), times in steps (about 10 min).
#
# Edit this file, or override a key:  snakemake fig06 --cores 2 --config replicates=4

replicates: 100  # [paper] runs of each condition
steps: 5000      # [paper] length of a run; snapshot times and the fit of α follow it
seed: 0          # [ours] with a replicate's number, it decides the random start

# ---- The model (docs/model.md) ----------------------------------------------------------------

# [ours] `printed` follows the equations to the letter, and does not give the paper's patterns.
# `reconciled` is our inference of what was run, and `follow_up` joins parts of two later programs
# of the authors. The reading sets the next four keys, unless they have a value of their own.
reading: reconciled
#                                               printed      reconciled  follow_up
reach: null    # R_a / a                        1.5          3           3
contact: null  # own, mutual, either or first   own          mutual      first
forces: null   # before_move or after_move      before_move  after_move  after_move
turning: null  # once or per_pair               once         once        per_pair

engine: fast  # `plain` runs model/equations.py itself: slower, and the same to the bit
terms: null   # a file of your own forces (docs/terms.md); their parameters become keys here

oblateness: 0.8        # [paper] f = 1 − b/a of the elongated cells
round_oblateness: 0.2  # [paper] f of the round cells
rotation: 0.005        # [paper] f_p, the strength of the turn on contact
attraction: 0.002      # [paper] f_a, felt within R_a
repulsion: 0.05        # [paper] f_r, felt in contact
damping: 0.1           # [paper] γ, the share of its velocity that a cell loses each step
sample_points: 16      # [paper] D, the points on a cell's outline that detect contact

cells: 500           # [paper] cells at a random start, and the most that a supply delivers
half_width: 30       # [paper] a random start fills [−30, 30]²; that cells may overlap is ours
start_speed: 0.1     # [paper] a new cell's velocity is uniform in [−0.1, 0.1]²
supply_interval: 10  # [paper] steps between supplied cells
round_share: 0       # [ours] share of the cells that take round_oblateness instead of oblateness
boundary: free       # [paper] free, periodic or wall; figure 13 tries all three
box: 120             # [paper] half-width of a periodic or walled box

# ---- The figures (docs/figures.md) ------------------------------------------------------------

# [ours] the f_p axis of figures 3, 7, 8 and 9
rotations: [0, 0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1]
# [paper] the f axis of figure 6
oblatenesses: [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
# [ours] when a time series takes its snapshots, as shares of `steps`
snapshot_times: [0, 0.1, 0.2, 0.5, 1]
# [paper] α is fitted from this share of `steps` to the end
fit_from: 0.5

ten_cells:  # figures 2 and 3
  cells: 10                    # [paper]
  half_width: 3                # [ours] in ±30, ten cells are too far apart to gather
  start_speed: 0               # [paper]
  rotation: 0.01               # [paper] f_p in figure 2
  windows: [25, 50, 100, 250]  # [paper] T_0 in figure 3

panels:
  oblateness_insets: [0.2, 0.5, 0.8]           # [paper] f of the snapshots in figure 6
  rotation_snapshots: [0, 0.001, 0.1, 1]       # [paper] f_p of the snapshots in figure 7
  reach_snapshots: [0.1, 0.002]                # [paper] f_p of the snapshots in figures 8 and 9
  reach_curves: [0, 0.0005, 0.002, 0.01, 0.1]  # [paper] f_p of the curves of L_t
  strong_rotation: 0.1                         # [paper] the second f_p in figures 10 to 12
  boundary_rotation: 0.001                     # [paper] f_p in figure 13
  small_box: 60                                # [ours] the box of figure 13 (d) and claim 15

measures:  # all [ours]; docs/measures.md has the definitions
  pixel: 0.25                          # side of a pixel when cells are drawn into a mask
  box_sides: [1, 2, 4, 8, 16]          # sides of the squares that count the dimension
  second_box_sides: [2, 4, 8, 16, 32]  # other sides, to see whether the claims depend on them
  # The next three trace cords, not single cells. An elongated cell is 4.5 long, with an area of 3.1.
  closing: 2.2                         # gaps up to twice this, one cell's length, are bridged
  smallest_mesh: 30                    # holes of less area, about ten cells', are filled
  spur: 9                              # side branches shorter than this, two cells, are pruned
  smallest_piece: 0                    # separate pieces of less area are dropped as debris
  lacunarity_box: 8                    # side of the gliding square
  cluster_gap: 0.5                     # cells whose outlines come this close are in one cluster
  neighbours: 6                        # nearest neighbours that count for mixing
  distance_bin: 2                      # width of a bin in figure 12

# ---- Other targets, all [ours] ----------------------------------------------------------------

claim_replicates: 10    # with fewer replicates than this, every claim is undecided
control_replicates: 20  # at most, of a control that needs runs of its own
verify_replicates: 10   # replicates of each condition that `snakemake verify` simulates afresh
movie_frames: 200       # frames after the first in `snakemake movies`
mesh_times: [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1]  # shares of `steps` in `snakemake meshes`

readings:  # `snakemake readings` judges every combination of reach, contact and forces, and follow_up
  replicates: 20
  seed: 1  # not the main run's
  reaches: [1.5, 3]
  contacts: [own, mutual, either]
  orders: [before_move, after_move]
  rotations: [0, 0.001, 0.002, 0.005, 0.02, 0.05, 0.1, 0.2, 0.5]
  oblatenesses: [0.2, 0.3, 0.5, 0.8]

robustness:  # `snakemake robustness` changes one choice at a time. follow_up gets the full scale.
  replicates: 30
  seed: 2  # neither the main run's nor the readings'
  rotations: [0, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.05, 0.1, 0.2, 0.5]
  oblatenesses: [0.2, 0.3, 0.5, 0.8]
  reaches: [2, 2.5, 3.5, 4]
  box_scales: [0.5, 2]        # times measures.box_sides
  small_boxes: [45, 75]       # for panels.small_box
  ten_half_widths: [2, 5]     # for ten_cells.half_width
  network_scales: [0.5, 1.5]  # times the lengths closing and spur, and squared for smallest_mesh
  cluster_gaps: [1, 2]        # for measures.cluster_gap
  contenders: [0.001, 0.002, 0.005]  # the values of f_p that compete in claim 10,
  contender_replicates: 1000         # and their replicates

mechanism:  # `snakemake mechanism` asks what each of our changes does, and why cords form
  replicates: 20
  seed: 1  # that of `readings`, whose runs it shares
  # Which of our changes to make to the printed equations, and the gaps at which to count clusters.
  changes: [[], [reach], [contact], [forces], [reach, contact], [reach, forces], [contact, forces],
            [reach, contact, forces]]
  cluster_gaps: [0.5, 1, 2]
  refined: [reconciled, printed]  # these readings run in both orders, with the time step halved
  halvings: [0, 2, 4]             # so many times
  control_halvings: 2             # the same for the controls of examples/potential.py, which are
  control_replicates: 6           # stiffer and slower
  control_rotations: [0.005, 0]   # f_p; in a control, the potential's own torque does the turning
  # The sideways share of the push: 0 pushes along the line of centres, and 1 has a potential.
  sideways: [-1, -0.5, 0, 0.25, 0.5, 0.75, 1, 2, 3]
  noise_speed: 0.073                     # of a free cell in the control with noise: the model's speed
  lengths: [0.1, 0.2, 0.4, 1, 2, 4, 10]  # of the runs that show how long a network lasts, × `steps`,
  boxes: [35, 45, 60, 90]                # on the open plane and in boxes of these half-widths
  sample_points: [8, 16, 32, 64]         # each D is run at each f_p of the next line
  rotations: [0, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02]

# ---- Your own questions: `snakemake experiments` (docs/configuration.md) ----------------------

experiments:
  phase_diagram:  # shape against turning, which the paper never drew
    enabled: false
    start: random
    replicates: 10
    sweep:
      oblateness: [0.2, 0.4, 0.6, 0.7, 0.8, 0.9]
      rotation: [0, 0.0005, 0.002, 0.01, 0.1, 1]
    measures: [dimension, extent]

  sample_points:  # how much the results owe to D = 16
    enabled: false
    start: random
    replicates: 20
    sweep:
      sample_points: [8, 16, 32, 64]
    measures: [dimension, extent, mixing]

  mixture:  # round cells among elongated ones
    enabled: false
    start: random
    replicates: 20
    sweep:
      round_share: [0, 0.1, 0.25, 0.5, 0.75, 1]
    measures: [dimension, extent, largest_cluster]

  chemotaxis:  # a gradient of the growth factor VEGF, added as a term
    enabled: false
    start: supply
    terms: examples/terms.py
    replicates: 10
    sweep:
      chemotaxis: [0, 0.0005, 0.001, 0.002, 0.004]
    measures: [extent, nematic_order, dimension]

  sprouting:  # cells round a bead, in VEGF, with a drug that makes them rounder (docs/sprouting.md)
    enabled: false
    protocol: examples/sprouting.py:assay
    replicates: 10
    sweep:
      arm: [control, drug]
    every: 100
    measures: [examples/sprouting.py:sprouts]
    figure: examples/sprouting.py:at_the_end

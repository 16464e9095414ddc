# Every figure from as few conditions as will draw it.
replicates: 2
steps: 100
cells: 60
rotations: [0, 0.005, 0.1]
oblatenesses: [0.2, 0.8]
snapshot_times: [0, 1]
panels:
  oblateness_insets: [0.8]
  rotation_snapshots: [0.1]
  reach_snapshots: [0.1, 0.005]
  reach_curves: [0, 0.1]
  boundary_rotation: 0.005
experiments:
  chemotaxis:  # its terms come with the wheel
    start: supply
    terms: examples/terms.py
    replicates: 1
    sweep:
      chemotaxis: [0.002]

# What `snakemake verify` changes in the config, to make every table and verdict in a minute or two.
# At this scale some of the claims' checks hold and some fail, so that an edit to an interval, a
# criterion or a control shows. The verdicts say nothing about the paper.
replicates: 10
steps: 500
cells: 60
half_width: 10
supply_interval: 5
rotation: 0.002
rotations: &rotations [0.001, 0.002, 0.1, 0.5]
oblatenesses: &oblatenesses [0.2, 0.8]
snapshot_times: [0, 1]
ten_cells:
  rotation: 0.002
panels:
  oblateness_insets: [0.8]
  rotation_snapshots: [0.002, 0.1]
  reach_snapshots: [0.1, 0.002]
  reach_curves: [0.001, 0.002, 0.1]
  strong_rotation: 0.1
  boundary_rotation: 0.002
  small_box: 16
box: 16
experiments: null

# The long studies share the runs above wherever they can.
mesh_times: [0.5, 1]
readings:
  replicates: 10
  seed: 0
  reaches: [3]
  contacts: [mutual]
  orders: [after_move]
  rotations: *rotations
  oblatenesses: *oblatenesses
robustness:
  replicates: 10
  seed: 0
  rotations: *rotations
  oblatenesses: *oblatenesses
  reaches: []
  box_scales: []
  small_boxes: []
  ten_half_widths: []
  network_scales: [0.5]
  cluster_gaps: [2]
  contenders: [0.001, 0.002]
  contender_replicates: 10
mechanism:
  replicates: 10
  seed: 0
  changes: [[reach, contact, forces]]
  cluster_gaps: [2]
  refined: [reconciled]
  halvings: [1]
  control_halvings: 1
  control_replicates: 2
  control_rotations: [0.005]
  sideways: [0]
  lengths: [1, 2]
  boxes: []
  sample_points: [8]
  rotations: [0.002]

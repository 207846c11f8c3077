"""Velocity analysis and NMO of a line of CMP gathers. Its public names are in `tsingy.slope`.

`_line` runs the steps in order: `_gather`, `_scan`, `_path` with `_multiples`, `_events` with
`_layers`, `_residual` and `_correct`. Inside them, times are in samples since time zero, and
velocities are in units of offset per sample, so that nothing depends on a unit.
"""

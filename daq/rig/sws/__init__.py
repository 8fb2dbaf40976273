"""An SWS from a rig: a controller's records, or its samples, become the increments of a sheet."""

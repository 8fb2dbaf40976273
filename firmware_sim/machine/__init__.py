"""The ground, the rig that sounds it, and what its controller shows."""

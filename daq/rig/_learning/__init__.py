"""Writing a rig profile for an unknown controller, from how its values behave while it sounds. It only reads."""

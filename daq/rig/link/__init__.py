"""From the wire to raw channel values."""

"""Bearing, settlement, piles and the raft."""

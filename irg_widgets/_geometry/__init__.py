"""Convex polygons in the plane of payoffs."""

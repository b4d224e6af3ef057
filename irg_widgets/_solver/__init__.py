"""Equilibrium payoff sets. Nothing here knows of Jupyter or of files."""

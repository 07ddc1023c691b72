"""Elasticity, contact and convergence, and the finite-element model of each joint."""

"""Finds the best paths through HMM states."""

"""Runs calls on this machine or on a cluster."""

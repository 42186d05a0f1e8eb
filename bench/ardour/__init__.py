"""Saves a session with all four plugins in Ardour 7, reopens it, and compares the bounces."""

"""Fuzzing, faults, other drivers and long runs: see docs/reliability.md."""

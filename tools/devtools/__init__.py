"""What ./dev runs inside the testbed."""

"""Yes or no by ear, as whole jobs: calibrating, asking, and checking."""

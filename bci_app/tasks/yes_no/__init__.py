"""Yes or no by ear: its calibration, the questions, and the check with known answers."""

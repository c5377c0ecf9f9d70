"""The speller, its calibration and its rest, one cell at a time in the middle of the screen."""

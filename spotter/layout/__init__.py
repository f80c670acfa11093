"""Where the lines of a page run, and in which order. Nothing here knows a character.

Lengths are in thicknesses of the line, which is about a character's size, unless their names end in `_PX`.
The thresholds were set by eye on the overlays of real and composed pages, unless their comments say otherwise.
"""

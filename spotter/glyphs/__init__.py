"""The glyph model: one network cuts a strip into segments, and another names them.

Legibility is the mean probability of a line's characters, and certainty the line finder's belief in its track.
Their thresholds were set by eye on real and composed pages, unless their comments say otherwise.
"""

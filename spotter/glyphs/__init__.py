"""The glyph model: cuts a line's strip into cells and ranks characters for each cell."""

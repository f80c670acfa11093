"""From decisions to lines: spaces, widths, replacements and paragraphs."""

"""All that proposes readings: the edges of the lattice."""

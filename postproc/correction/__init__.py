"""From candidates to decisions: the lattice, its search, bunsetsu and keywords."""

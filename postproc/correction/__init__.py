"""Niwa, Kayashima and Shimeki's method, in the order of their Fig. 1.

lattice    the character candidates, with their reliability
words      (1) word extraction, across all candidates
bunsetsu   (2) bunsetsu extraction and (3) their evaluation
search     (4) bunsetsu selection: pass 1
keywords   (5) keyword extraction (equation 3), and what keywords add to the evaluation (equation 4)
inference  characters of keywords join the candidates
decisions  the selection again, with keywords: pass 2
weights    what each term of the evaluation counts for, which the paper leaves open
"""

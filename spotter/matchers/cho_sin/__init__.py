"""Cho and Sin: Hangul keyword spotting with pseudo-2D HMMs."""

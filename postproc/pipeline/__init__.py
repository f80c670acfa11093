"""The two passes, driven from an image, from a text, or from both."""

"""The version, in a module that imports nothing."""

__version__ = "0.3.0"
SOFTWARE = f"cjkpost {__version__}"

"""The methods of spotting. Each module has a class `Matcher`."""

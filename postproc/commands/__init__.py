"""One module a command. They parse, call and print; heavy imports wait until a command runs."""

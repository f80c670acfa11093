"""What each command does with one page and one document."""

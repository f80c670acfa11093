"""From files to upright pages with square pixels."""

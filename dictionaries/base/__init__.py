"""What every other room needs: errors, limits and safe file access."""

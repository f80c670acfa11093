"""Lu and Tan: word search by weighted Hausdorff distance."""

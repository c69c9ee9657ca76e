"""One module for each method of reliability analysis or fitting."""

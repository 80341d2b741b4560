"""One package for each analysis. Its `METHODS` lists the declared methods, the default first."""

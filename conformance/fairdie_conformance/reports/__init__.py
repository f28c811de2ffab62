"""The report of each command, and its renderings, which show a verdict and never work one out."""

"""From the source files of a design to its gates, with nothing settled that they leave open."""

"""A clocked design as a subject: from its source files to gates, and from gates to answers."""

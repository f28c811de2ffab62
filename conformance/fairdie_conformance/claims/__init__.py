"""What a user claims of an implementation, from flags or from a configuration file."""

"""One decorated function per statement. The catalogue finds those of every module here."""

"""From a user's keys to a result: name a subject, have the gate judge it, and word the outcome."""

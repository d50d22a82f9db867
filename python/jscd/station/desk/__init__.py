"""A station that an operator sits at: it listens all the time, and sends when it is told to."""

"""The flowgraphs that the command runs: a simulation, and the way to and from a radio."""

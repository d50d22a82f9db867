"""The flowgraphs that the command runs: a simulation, and sound cards."""

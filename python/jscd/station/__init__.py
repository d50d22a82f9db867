"""A station: inputs to a gallery, and a playlist to an output. Any front end may run one."""

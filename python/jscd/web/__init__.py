"""The station's page, and the server that puts a desk behind it."""

"""Live views of a fluid antenna."""

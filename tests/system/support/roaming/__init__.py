"""MAP between operators: each operation, and the unusual ways to write one."""

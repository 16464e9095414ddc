"""Users' experiments: what a config asks for, its runs, and its tables."""

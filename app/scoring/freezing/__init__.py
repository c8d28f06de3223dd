"""Between the freezing detector, which knows sensors, and its models, which know numbers."""

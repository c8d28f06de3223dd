"""Finding a patient, and looking after their record."""

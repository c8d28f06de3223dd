"""What the clinic keeps about its patients and visits, one module for each kind of record."""

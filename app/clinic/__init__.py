"""The clinic's records: patients, their visits, and the recordings of each."""

"""What to ask of the patient, as state machines that run on the frames' clock."""

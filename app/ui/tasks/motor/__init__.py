"""The pages of the motor tasks."""

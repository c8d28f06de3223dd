"""A tracked skeleton becomes clean motion in the floor's frame."""

"""From a raw recording to clean motion in the floor's frame, and the events in that motion."""

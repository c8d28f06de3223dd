"""Simulated people, rooms and sensors. They show that code runs, never that it is accurate."""

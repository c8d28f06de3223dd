"""Simulated depth images of a room and of hands, and a Kinect that delivers them."""

"""Simulated depth images of a room and of hands, and a sensor that delivers them."""

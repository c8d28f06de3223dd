"""The room in a depth image: the optics, the floor, and where the sensor stands."""

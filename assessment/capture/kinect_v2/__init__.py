"""Live capture from a Kinect v2. See docs/sensor.md."""

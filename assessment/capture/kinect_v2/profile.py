"""What a Kinect v2 is. Reading this loads no driver."""

from pathlib import Path

from assessment.sensors import read_profile

PROFILE = read_profile(Path(__file__).with_suffix(".toml"))

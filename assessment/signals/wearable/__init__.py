"""Steps, arm use and faults, found in the signals of body-worn sensors."""

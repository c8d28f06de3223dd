"""What a sensor saw: the Recording, our file format, and importers for other people's."""

"""How a model does on people whom it has not seen, and the card that says so."""

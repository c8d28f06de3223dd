"""How the events of the dot game and the dual task are kept in a recording."""

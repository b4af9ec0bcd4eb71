"""How beats and orders cross between Python and the harness, whatever their interface."""

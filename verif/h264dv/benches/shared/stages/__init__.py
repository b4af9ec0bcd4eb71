"""What the benches of the encoder's stages share."""

"""Pictures in packets of bytes, for radios that deliver each whole or not at all."""

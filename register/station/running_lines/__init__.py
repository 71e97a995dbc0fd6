"""The trains that stand on a station's running lines."""

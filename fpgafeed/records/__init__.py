"""Record layouts. Each is declared once here; dtypes, decoders and exports follow from it."""

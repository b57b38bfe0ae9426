"""District polygons: from any boundary file to valid shapes joined to the study's districts."""
